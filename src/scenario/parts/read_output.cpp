// The optional output files.
#include <fmt/format.h>

#include <algorithm>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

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

std::vector<Output::TimedStretch> read_timed_stretches(const Cursor& list) {
  std::vector<Output::TimedStretch> stretches;
  for (const Cursor& item : list.items()) {
    if (!item.open()) continue;
    const double from = item["from"].position();
    const double to = item["to"].position();
    if (to <= from) item.fail("`to` must lie past `from`");
    if (!(from < to)) continue;
    std::string name =
        item["name"].by_default(kilopost_name(from) + '-' + kilopost_name(to)).name();
    if (std::ranges::count(stretches, name, &Output::TimedStretch::name) > 0) {
      item.fail(fmt::format("another stretch has the name {}", quote(name)));
    }
    stretches.push_back({std::move(name), from, to});
  }
  if (stretches.size() > max_timed_stretches) {
    list.fail(fmt::format("at most {} stretches can be timed", max_timed_stretches));
  }
  return stretches;
}

Step read_queue_period(const Cursor& output) {
  const Scenario& scenario = output.scenario();
  const Step period = output.has("queue_period") ? output["queue_period"].steps()
                                                 : first_step_from(60, scenario.time);
  const auto is_limited = [](const OffRamp& ramp) { return ramp.capacity.has_value(); };
  const bool has_queues =
      has_arrivals(scenario) || std::ranges::any_of(scenario.road.off_ramps, is_limited);
  return has_queues ? period : never;
}

}  // namespace

void read_output(const Cursor& output) {
  if (!output.open()) return;
  Output& result = output.scenario().output;
  result.final_state = output["final_state"].flag();
  result.trips = output["trips"].flag();
  result.energy = output.has("energy") && output["energy"].flag();
  result.queue_period = read_queue_period(output);
  result.travel_times = read_timed_stretches(output["travel_times"]);
  if (const Cursor field = output["field"]; field && field.open()) {
    result.field = {field["dx"].on_cells(), field["dt"].steps()};
  }
  if (const Cursor cursor = output["trajectories"]; cursor && cursor.open()) {
    result.trajectories = read_trajectories(cursor);
  }
}

}  // namespace kilopost::input
