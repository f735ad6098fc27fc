#include "run_tables.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "kilopost/study/figures.hpp"
#include "text_table.hpp"

namespace kilopost {
namespace {

std::string number_text(const SummaryNumber& number) {
  if (const auto* count = std::get_if<std::int64_t>(&number.value)) return grouped(*count);
  const double value = std::get<double>(number.value);
  return std::isnan(value) ? "none" : fmt::format("{:.5g}", value);
}

}  // namespace

std::string phase_table(const Performance& performance) {
  TextRows rows = {{"phase", "min s", "mean s", "max s", "share"}};
  for (const PhaseSpread& phase : performance.phases) {
    const double share = phase.mean / std::max(performance.loop_seconds, 1e-9);
    rows.push_back({phase.name, fmt::format("{:.3f}", phase.min), fmt::format("{:.3f}", phase.mean),
                    fmt::format("{:.3f}", phase.max), fmt::format("{:.1f} %", 100 * share)});
  }
  return text_table("<>>>>", rows) +
         fmt::format("\n  {} vehicle updates in {}: {:.1f} million a second\n",
                     grouped(performance.updates), duration_text(performance.loop_seconds),
                     performance.updates_per_second() / 1e6) +
         fmt::format("  {} before the first step, and {} after the last\n",
                     duration_text(performance.setup_seconds),
                     duration_text(performance.total_seconds - performance.setup_seconds -
                                   performance.loop_seconds));
}

std::string finding(const Summary& summary) {
  const auto value = [&](const std::vector<std::string>& path) {
    const auto number = std::ranges::find(summary, path, &SummaryNumber::path);
    return std::visit([](auto held) { return static_cast<double>(held); }, number->value);
  };
  const double vehicles = value({"vehicles_counted"});
  if (vehicles == 0) return "  No vehicle travelled.\n";
  const auto each = [&](const char* hours) {
    return duration_text(std::max(std::round(36000 * value({hours}) / vehicles) / 10, 0.0) + 0.0);
  };
  std::string text = fmt::format("  {} spent {} each, of which {} was delay.\n",
                                 counted(std::llround(vehicles), "vehicle"),
                                 each("time_spent_veh_h"), each("delay_veh_h"));
  if (3600 * value({"waiting_veh_h"}) >= vehicles) {
    text += fmt::format("  That includes {} of waiting to enter, which travel_time_s leaves out.\n",
                        each("waiting_veh_h"));
  }
  if (const double left = value({"vehicles", "waiting"}); left > 0.01 * vehicles) {
    text +=
        fmt::format("  At the end, {} had yet to enter.\n", counted(std::llround(left), "vehicle"));
  }
  return text;
}

std::string headline_tables(const Summary& summary) {
  constexpr std::size_t most_detectors = 30;
  TextRows totals;
  TextRows counters;
  TextRows detectors = {{"detector", "count"}};
  for (const SummaryNumber& number : summary) {
    const std::vector<std::string>& path = number.path;
    if (path.size() == 1 || path[0] == "vehicles") {
      const bool is_counter = std::holds_alternative<std::int64_t>(number.value);
      (is_counter ? counters : totals)
          .push_back({fmt::format("{}", fmt::join(path, ".")), number_text(number)});
    } else if (path.size() == 3 && path[0] == "detectors" && path[2] == "count") {
      detectors.push_back({path[1], number_text(number)});
    }
  }
  if (const std::size_t named = detectors.size() - 1; named > most_detectors) {
    detectors.resize(most_detectors + 1);
    detectors.push_back({fmt::format("and {} more", named - most_detectors)});
  }
  return text_table("<>", totals) +
         (detectors.size() > 1 ? '\n' + text_table("<>", detectors) : "") + '\n' +
         text_table("<>", counters);
}

}  // namespace kilopost
