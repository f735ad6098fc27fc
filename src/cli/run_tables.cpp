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

std::string headline_tables(const Summary& summary) {
  constexpr std::size_t most_detectors = 30;
  TextRows totals;
  TextRows detectors = {{"detector", "count"}};
  for (const SummaryNumber& number : summary) {
    const std::vector<std::string>& path = number.path;
    if (path.size() == 1 || path[0] == "vehicles") {
      totals.push_back({fmt::format("{}", fmt::join(path, ".")), number_text(number)});
    } else if (path.size() == 3 && path[0] == "detectors" && path[2] == "count") {
      detectors.push_back({path[1], number_text(number)});
    }
  }
  if (const std::size_t named = detectors.size() - 1; named > most_detectors) {
    detectors.resize(most_detectors + 1);
    detectors.push_back({fmt::format("and {} more", named - most_detectors)});
  }
  return text_table("<>", totals) +
         (detectors.size() > 1 ? '\n' + text_table("<>", detectors) : "");
}

}  // namespace kilopost
