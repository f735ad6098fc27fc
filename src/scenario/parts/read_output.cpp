// The optional output files.
#include <fmt/format.h>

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

}  // namespace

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
