// The loop detectors, single and in series.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

void read_loop(const Cursor& cursor, Step period) {
  const Road& road = cursor.scenario().road;
  cursor.forbid({"from", "to"}, "this key needs `every`");
  double at = cursor["at"].position();
  if (std::isnan(at)) return;
  std::string name = cursor["name"].by_default(kilopost_name(at)).name();
  if (road.is_ring() && at == road.end()) at = road.start;
  if (!name.empty()) cursor.scenario().detectors.named.push_back({std::move(name), at, period});
}

void read_loop_series(const Cursor& cursor, Step period) {
  const Road& road = cursor.scenario().road;
  Detectors& detectors = cursor.scenario().detectors;
  cursor.forbid({"at", "name"}, "the loops of a series are placed and named by kilopost");
  const double every = cursor["every"].on_cells();
  const double origin = cursor.has("from") ? cursor["from"].position() : road.start;
  const double to = cursor.has("to") ? cursor["to"].position() : road.end();
  if (std::isnan(every + origin + to + road.end())) return;

  const double first = cursor.has("from") || road.is_ring() ? 0 : 1;
  const std::optional<double> exact = whole_multiple(to - origin, every);
  double last = exact.value_or(std::floor((to - origin) / every));
  if (road.is_ring() && exact && to == road.end() && origin == road.start) --last;
  if (last < first) {
    return cursor.fail(to < origin ? "`to` must lie past `from`" : "no loop of it is on the road");
  }
  if (last - first + 1 >
      static_cast<double>(max_detectors - std::min(max_detectors, detectors.size()))) {
    return cursor.fail(fmt::format("it has {:.0f} loops, and a road can have at most {}",
                                   last - first + 1, max_detectors));
  }
  // The last loop stands alone, since it lies exactly on `to`, or where a ring closes.
  double at = exact == last ? to : origin + last * every;
  if (road.is_ring() && at == road.end()) at = road.start;
  if (last > first) {
    detectors.series.push_back({origin, every, std::llround(first), std::llround(last), period});
  }
  detectors.series.push_back({at, every, 0, 1, period});
}

/// The item of the list that gave each named loop, and each series.
struct LoopSources {
  std::vector<std::size_t> named;
  std::vector<std::size_t> series;
};

/// Whether a loop of the series has the name of this position, which is given to the millimetre.
bool has_loop_at(const DetectorSeries& series, double position) {
  const double index = std::round((position - series.at(0)) / series.every);
  const double nearest =
      series.at(std::llround(std::clamp(index, 0.0, static_cast<double>(series.size() - 1))));
  return std::abs(nearest - position) < 0.01 && kilopost_name(nearest) == kilopost_name(position);
}

std::optional<std::string> shared_name(const DetectorSeries& one, const DetectorSeries& other) {
  if (one.size() > other.size()) return shared_name(other, one);
  if (one.at(0) > other.at(other.size()) + 1 || other.at(0) > one.at(one.size()) + 1) return {};
  for (std::int64_t index = 0; index < one.size(); ++index) {
    if (has_loop_at(other, one.at(index))) return kilopost_name(one.at(index));
  }
  return {};
}

/// The position whose name this is, if any.
std::optional<double> position_named(const std::string& name) {
  double km = 0;
  std::from_chars(name.data(), name.data() + name.size(), km);
  if (std::abs(km) < 1e12 && kilopost_name(1000 * km) == name) return 1000 * km;
  return {};
}

void check_names_differ(const std::vector<Cursor>& items, const LoopSources& sources,
                        const Detectors& detectors) {
  // The named loops, and those of a series that have a namesake.
  std::vector<std::pair<std::string, std::size_t>> names;
  for (std::size_t i = 0; i < detectors.named.size(); ++i) {
    const std::string& name = detectors.named[i].name;
    names.emplace_back(name, sources.named[i]);
    const std::optional<double> position = position_named(name);
    for (std::size_t j = 0; position && j < detectors.series.size(); ++j) {
      if (has_loop_at(detectors.series[j], *position)) names.emplace_back(name, sources.series[j]);
    }
  }
  for (std::size_t i = 0; i < detectors.series.size(); ++i) {
    for (std::size_t j = i; j-- > 0;) {
      const auto name = shared_name(detectors.series[i], detectors.series[j]);
      if (!name) continue;
      names.insert(names.end(), {{*name, sources.series[i]}, {*name, sources.series[j]}});
      break;
    }
  }
  std::ranges::sort(names);
  std::vector<bool> is_reported(items.size());
  for (std::size_t i = 1; i < names.size(); ++i) {
    const auto& [name, item] = names[i];
    if (name != names[i - 1].first || item == names[i - 1].second || is_reported[item]) continue;
    is_reported[item] = true;
    items[item].fail(fmt::format("the name {} is also given by {}", quote(name),
                                 items[names[i - 1].second].mention()));
  }
}

}  // namespace

void read_detectors(const Cursor& detectors) {
  Detectors& result = detectors.scenario().detectors;
  const std::vector<Cursor> items = detectors.items();
  LoopSources sources;
  for (std::size_t index = 0; index < items.size(); ++index) {
    const Cursor& item = items[index];
    if (item.open()) {
      (item.has("every") ? read_loop_series : read_loop)(item, item["period"].steps());
    }
    sources.named.resize(result.named.size(), index);
    sources.series.resize(result.series.size(), index);
  }
  check_names_differ(items, sources, result);
  std::ranges::sort(result.named, precedes);
}

}  // namespace kilopost::input
