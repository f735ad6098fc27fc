// This is a record of how format 1 was laid out. It must not follow later changes to the rules:
// where one alters what these conditions read, they are to be written from the scenario instead.
#include "format_1.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

#include "state_tables.hpp"

namespace kilopost {
namespace {

class ColumnNames {
 public:
  void add(bool present, std::initializer_list<const char*> names, std::int64_t count = 1) {
    if (!present) return;
    for (const char* name : names)
      columns.push_back({.name = name, .count = static_cast<int>(count)});
  }
  /// Those that are in a row of this width beyond the ones so far and `after`.
  void add_rest(const char* name, std::size_t width, std::size_t after = 0) {
    require_fit(width_of(columns) + after <= width);
    add(true, {name}, static_cast<std::int64_t>(width - width_of(columns) - after));
  }

  std::vector<Column> columns;
};

/// The state that followed the parameters.
std::vector<Column> format_1_state(const RunConstants& run) {
  const Layout& layout = run.layout;
  const Geometry& geometry = run.geometry;
  const bool limited = !geometry.limits.empty();
  const auto delay = std::llround(run.fleet.highest("vehicle.delay") / run.scenario.time.step);
  const bool hilly = geometry.grades.size() > 1 || geometry.grades[0].slope != 0;
  const bool responds = layout.grade.present != 0;
  const bool changes = run.changes_lanes && !run.scenario.road.is_cellular();
  const bool trips = !geometry.ring || !geometry.exits.empty();

  ColumnNames names;
  names.add(limited || layout.own_desired.varies(), {"inverse_desired_speed"});
  names.add(layout.relaxation_rate.used(), {"present_time_gap"});
  names.add(delay > 0, {"queued_command"}, delay);
  names.add(hilly && (responds || layout.power.used()),
            {"segment_from", "segment_grade", "segment_slope"});
  names.add(hilly && responds, {"adapted_grade", "noticed_grade", "fading_grade"});
  names.add(limited, {"following.desired_speed"});
  names.add(!geometry.obstacles.empty(), {"stop_at"});
  names.add(!geometry.exits.empty() || layout.goal_lane.used(), {"goal_at", "goal_track"});
  names.add(changes && (layout.duration.used() || layout.pause.used()), {"ready_step"});
  names.add(changes && layout.duration.used(), {"change"});
  names.add(changes && delay > 0, {"wish_age"});
  names.add(changes && geometry.tracks > 2 && run.fleet.highest("lane_change.x0") > 0,
            {"signalled_side"});
  names.add(trips, {"entry_time", "distance_offset", "trip_origin"});
  names.add(trips && layout.lane_change.present != 0, {"trip_counts"});
  return names.columns;
}

/// A parameter follows from the vehicle's id and kind, so it is left unnamed and drawn again. Only
/// the desired speed changed on the way, under a limit.
std::vector<Column> format_1_vehicles(const RunConstants& run, std::size_t width) {
  const Layout& layout = run.layout;
  ColumnNames names;
  names.add(true, {"position", "speed", "identity", "track"});
  for (const Slot& slot : {layout.length, layout.delay, layout.duration, layout.pause, layout.power,
                           layout.limit_factor}) {
    names.add(slot.varies(), {"parameter"});
  }
  names.add(!run.geometry.limits.empty(), {"limited_desired_speed"});
  const std::vector<Column> state = format_1_state(run);
  names.add_rest("parameter", width, width_of(state));
  // A row that is too wide would shift the state. Only parameters have a role before a dot.
  const auto is_parameter = [](const Column& column) {
    return column.name.find('.') != std::string::npos;
  };
  const auto parameters = std::ranges::count_if(layout.columns.list(), is_parameter);
  const bool gained_desired = !run.geometry.limits.empty() && !layout.own_desired.varies();
  require_fit(width_of(names.columns) <=
              static_cast<std::size_t>(4 + parameters + (gained_desired ? 1 : 0)));
  names.columns.insert(names.columns.end(), state.begin(), state.end());
  return names.columns;
}

std::vector<Column> format_1_entries() {
  ColumnNames names;
  names.add(true, {"position", "stream", "arriving.number", "arriving.draws", "arriving.demand",
                   "arriving.time", "entering.number", "entering.draws", "entering.demand",
                   "entering.time", "capacity_speed", "meter_rate", "meter_credit", "occupied"});
  return names.columns;
}

std::vector<Column> format_1_loops(int tracks) {
  ColumnNames names;
  names.add(true, {"position"});
  for (int track = 0; track < tracks; ++track) {
    names.add(true, {"passed", "speed_sum", "pace_sum", "covered", "covered_per_metre"});
  }
  return names.columns;
}

std::vector<Column> format_1_totals(const Scenario& scenario, std::size_t width) {
  constexpr std::int64_t limbs = 3;
  const auto classes = std::ssize(scenario.classes);
  ColumnNames names;
  for (std::int64_t index = 0; index < classes; ++index) {
    names.add(
        true,
        {"initial",           "demanded",   "entered",      "exited",          "on_road",
         "updates",           "collisions", "lane_changes", "missed_exits",    "fine_steps",
         "coarse_distance",   "outflow",    "trips",        "trip_fine_steps", "trip_fine_deficit",
         "missed_goal_lanes", "wishes",     "wishes_met",   "close_steps",     "hard_brakings",
         "hard_braking_steps"},
        limbs);
  }
  names.add(true, {"cut_ins"}, limbs * classes * classes);
  const auto named = std::ssize(scenario.detectors.named);
  names.add_rest("responses", width, static_cast<std::size_t>(named));
  names.add(true, {"passed"}, named);
  return names.columns;
}

}  // namespace

void migrate_format_1(const RunConstants& run, Snapshot& snapshot) {
  for (StateTable& table : snapshot.tables) {
    if (!table.columns.empty()) continue;
    if (table.name == "vehicles") table.columns = format_1_vehicles(run, table.width);
    if (table.name == "sources") {
      table.name = "entries";
      table.columns = format_1_entries();
    }
    if (table.name == "loops") table.columns = format_1_loops(run.geometry.tracks);
    if (table.name == "field") table.columns = {{"position"}, {"time"}, {"distance"}};
    if (table.name == "totals") table.columns = format_1_totals(run.scenario, table.width);
    require_fit(width_of(table.columns) == table.width);
  }
}

}  // namespace kilopost
