// What is counted and recorded of a vehicle that leaves the road.
#include <limits>

#include "heeding.hpp"

namespace kilopost {

void record_trip(Scope& scope, Row row, const TripEnd& end) {
  const Layout& layout = scope.layout;
  const Setting& setting = scope.setting;
  const Scale& scale = scope.scale();
  const Step step = scope.info.step;
  const Ticks place = setting.geometry.wrap(end.at - 1) + 1;
  const double exit_step = static_cast<double>(step) + end.share;
  const double steps = exit_step - row.get(layout.entry_time);
  const double distance = scale.metres(place) + row.get(layout.distance_offset);
  const auto origin = row.get<TripOrigin>(layout.trip_origin);
  const bool cellular = setting.scenario.road.is_cellular();
  const double desired =
      layout.own_desired != no_column ? row.get(layout.own_desired) : row.get(layout.desired);
  const double deficit = desired - distance / (steps * scope.info.dt);
  const bool missed_goal = layout.goal_at != no_column &&
                           row[layout.goal_at] == goal_lane_position(setting.geometry) &&
                           row[layout.goal_at + 1] != end.track;

  scope.count(row, Count::exited);
  scope.count(row, Count::updates, step + 1);
  if (scope.warmed_up()) {
    scope.count(row, Count::fine_steps, fine(static_cast<double>(step)) + fine(end.share));
    scope.count(row, Count::coarse_distance, scale.coarse(place));
    scope.count(row, Count::outflow);
    if (origin.ramp != placed_at_start) {
      scope.count(row, Count::trips);
      scope.count(row, Count::trip_fine_steps, fine(steps));
      scope.count(row, Count::trip_fine_deficit, cellular ? 0 : fine(deficit));
      scope.count(row, Count::missed_goal_lanes, missed_goal ? 1 : 0);
    }
  }
  if (!setting.scenario.output.trips) return;
  const auto counts =
      layout.trip_counts == no_column ? TripCounts{} : row.get<TripCounts>(layout.trip_counts);
  const double dt = scope.info.dt;
  scope.work.trips.push_back(
      {step,
       {.id = row.id(),
        .vehicle_class = static_cast<std::int64_t>(scope.class_of(row)),
        .origin = origin.ramp,
        .exit = end.exit,
        .entry_time_s = row.get(layout.entry_time) * dt,
        .exit_time_s = exit_step * dt,
        .travel_time_s = steps * dt,
        .distance_m = distance,
        .entry_lane = origin.lane,
        .exit_lane = setting.geometry.lane_number(end.track, end.at - 1),
        .lane_changes = counts.lane_changes,
        .speed_deficit_km_h = cellular ? std::numeric_limits<double>::quiet_NaN() : 3.6 * deficit,
        .cut_ins = counts.cut_ins,
        .missed_goal_lane = missed_goal ? 1 : 0,
        .missed_exits = origin.missed_exits}});
}

}  // namespace kilopost
