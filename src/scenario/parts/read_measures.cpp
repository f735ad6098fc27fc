// Detectors and the optional output files.
#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

/// `4.5kp`, to the millimetre. Every rank names every loop, and integers are the quickest to print.
std::string kilopost_name(double position) {
  constexpr std::int64_t per_km = 1'000'000;
  const std::int64_t millimetres = std::llround(std::abs(position) * 1000);
  std::string name = position < 0 && millimetres > 0 ? "-" : "";
  name += std::to_string(millimetres / per_km);
  if (millimetres % per_km != 0) {
    name += fmt::format(".{:06}", millimetres % per_km);
    name.erase(name.find_last_not_of('0') + 1);
  }
  return name + "kp";
}

void read_loop(const Cursor& cursor, Step period) {
  const Road& road = cursor.scenario().road;
  cursor.forbid({"from", "to"}, "this key needs `every`");
  double at = cursor["at"].position();
  if (std::isnan(at)) return;
  std::string name = cursor["name"].by_default(kilopost_name(at)).name();
  if (road.is_ring() && at == road.end()) at = road.start;
  if (!name.empty()) cursor.scenario().detectors.push_back({std::move(name), at, period, true});
}

void read_loop_series(const Cursor& cursor, Step period) {
  const Road& road = cursor.scenario().road;
  std::vector<Detector>& detectors = cursor.scenario().detectors;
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
  if (detectors.empty()) detectors.reserve(static_cast<std::size_t>(last - first + 1));
  for (auto k = static_cast<std::int64_t>(first); k <= static_cast<std::int64_t>(last); ++k) {
    double at = exact && k == static_cast<std::int64_t>(*exact)
                    ? to
                    : origin + static_cast<double>(k) * every;
    if (road.is_ring() && at == road.end()) at = road.start;
    detectors.push_back({kilopost_name(at), at, period, false});
  }
}

/// Item i of the list made the detectors up to ends[i].
void check_names_differ(const std::vector<Cursor>& cursors, const std::vector<std::size_t>& ends,
                        const std::vector<Detector>& detectors) {
  std::vector<std::pair<std::string_view, std::size_t>> names;
  names.reserve(detectors.size());
  for (std::size_t cursor = 0; cursor < ends.size(); ++cursor) {
    while (names.size() < ends[cursor]) names.emplace_back(detectors[names.size()].name, cursor);
  }
  std::stable_sort(names.begin(), names.end());
  std::vector<bool> is_reported(cursors.size());
  for (std::size_t i = 1; i < names.size(); ++i) {
    const auto& [name, cursor] = names[i];
    if (name != names[i - 1].first || is_reported[cursor]) continue;
    is_reported[cursor] = true;
    cursors[cursor].fail(fmt::format("the name {} is also given by {}", quote(name),
                                     cursors[names[i - 1].second].mention()));
  }
}

/// `from: 10 min` can only mean `begin`.
void move_if_time(const Cursor& map, std::string_view place, std::string_view time) {
  Node& written = map[place].node();
  const bool is_time = parse_quantity(written.text, Dimension::moment).error.empty() &&
                       !parse_quantity(written.text, Dimension::length).error.empty();
  if (!is_time) return;
  if (map.has(time)) {
    map[place].fail(fmt::format("a time here means `{}`, which is given as well", time));
  }
  map.node().put(time, written);
  written.kind = Node::Kind::null;
}

Output::Trajectories read_trajectories(const Cursor& cursor) {
  const Scenario& scenario = cursor.scenario();
  Output::Trajectories result;
  move_if_time(cursor, "from", "begin");
  move_if_time(cursor, "to", "end");
  if (cursor.has("every") || !std::isnan(scenario.time.step)) {
    result.every =
        cursor["every"].by_default(exact_text(scenario.time.step, Dimension::duration)).steps();
  }
  result.from = cursor.has("from") ? cursor["from"].position() : scenario.road.start;
  result.to = cursor.has("to") ? cursor["to"].position() : scenario.road.end();
  if (result.to <= result.from) cursor.fail("`to` must lie past `from`");
  const ActiveSteps active = read_active_steps(cursor);
  result.begin = active.begin;
  result.end = active.end;
  result.sample = cursor["sample"].number();
  return result;
}

}  // namespace

void read_detectors(const Cursor& detectors) {
  std::vector<Detector>& result = detectors.scenario().detectors;
  const std::vector<Cursor> cursors = detectors.items();
  std::vector<std::size_t> ends;
  for (const Cursor& cursor : cursors) {
    if (cursor.open()) {
      (cursor.has("every") ? read_loop_series : read_loop)(cursor, cursor["period"].steps());
    }
    ends.push_back(result.size());
  }
  if (cursors.size() > 1) check_names_differ(cursors, ends, result);
  const auto precedes = [](const Detector& a, const Detector& b) {
    return std::tie(a.at, a.name) < std::tie(b.at, b.name);
  };
  if (!std::is_sorted(result.begin(), result.end(), precedes)) {
    std::sort(result.begin(), result.end(), precedes);
  }
}

void read_output(const Cursor& output) {
  if (!output.open()) return;
  Output& result = output.scenario().output;
  result.final_state = output["final_state"].flag();
  result.trips = output["trips"].flag();
  if (const Cursor field = output["field"]; field && field.open()) {
    result.field = {field["dx"].on_cells(), field["dt"].steps()};
  }
  if (const Cursor cursor = output["trajectories"]; cursor && cursor.open()) {
    result.trajectories = read_trajectories(cursor);
  }
}

}  // namespace kilopost::input
