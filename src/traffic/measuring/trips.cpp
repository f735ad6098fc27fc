#include "measuring/trips.hpp"

#include <limits>

#include "rules.hpp"

namespace kilopost {

Trips::Trips(Declarations& declare)
    : Rule{!declare.geometry.ring || !declare.geometry.exits.empty() ||
           !declare.geometry.entries.empty()} {
  if (!in_use) return;
  entry_time = declare.state({"entry_time", "steps"});
  distance_offset = declare.state({"distance_offset", "m"});
  origin = declare.state({"trip_origin", "bits"});
  if (declare.layout.lane_change.present != 0) counts = declare.state({"trip_counts", "bits"});
}

void Trips::start(const Moment& now, Origin from, Row row) const {
  const Geometry& geometry = now.run.geometry;
  row.set(entry_time, static_cast<double>(now.step));
  row.set(distance_offset, -now.scale().metres(geometry.wrap(row.position())));
  row.set(origin,
          TripOrigin{static_cast<std::int32_t>(from.ramp),
                     static_cast<std::int8_t>(geometry.lane_number(from.track, row.position())),
                     static_cast<std::int8_t>(from.track), 0});
}

void Trips::add(std::int32_t TripCounts::*count, Row row) const {
  if (counts == no_column) return;
  auto so_far = row.get<TripCounts>(counts);
  ++(so_far.*count);
  row.set(counts, so_far);
}

void Trips::note_entry(const Moment& now, Ticks entry, double steps_ago, Row row,
                       Tally& tally) const {
  if (in_use) row.set(entry_time, static_cast<double>(now.step) - steps_ago);
  if (!now.owns(entry)) return;
  tally.count(row, Count::entered);
  tally.count(row, Count::updates, -now.step);
  if (!now.warmed_up()) return;
  tally.count(row, Count::fine_steps, fine(steps_ago) - fine(static_cast<double>(now.step)));
  tally.count(row, Count::coarse_distance, -now.scale().coarse(entry));
}

void Trips::note_lap(const Moment& now, bool counted, Row row, Tally& tally) const {
  const Interval road = now.run.geometry.extent;
  const Scale& scale = now.scale();
  if (counted && now.warmed_up()) {
    tally.count(row, Count::coarse_distance, scale.coarse(road.to) - scale.coarse(road.from));
    now.rule<Accounts>().note_lap(now, row, tally);
  }
  if (in_use) row.set(distance_offset, row.get(distance_offset) + scale.metres(road.length()));
}

void Trips::note_missed_exit(bool counted, Row row, Tally& tally) const {
  if (counted) tally.count(row, Count::missed_exits);
  auto from = row.get<TripOrigin>(origin);
  if (from.missed_exits < INT16_MAX) ++from.missed_exits;
  row.set(origin, from);
}

void Trips::record(const Moment& now, ConstRow row, const TripEnd& end, Tally& tally) const {
  const RunConstants& run = now.run;
  const Scale& scale = now.scale();
  const Step step = now.step;
  const Ticks place = run.geometry.wrap(end.at - 1) + 1;
  const double exit_step = static_cast<double>(step) + end.share;
  const double steps = exit_step - row.get(entry_time);
  const Account account = now.rule<Accounts>().of(run, row, end.at, place, exit_step);
  const double distance = account.metres;
  const auto from = row.get<TripOrigin>(origin);
  const bool cellular = run.scenario.road.is_cellular();
  const double deficit = row.get(now.layout.own_desired) - distance / (steps * now.dt);
  const bool missed_goal = now.rule<Goals>().misses_goal_lane(run.geometry, row, end.track);

  tally.count(row, Count::exited);
  tally.count(row, Count::updates, step + 1);
  if (now.warmed_up()) {
    tally.count(row, Count::fine_steps, fine(static_cast<double>(step)) + fine(end.share));
    tally.count(row, Count::coarse_distance, scale.coarse(place));
    tally.count(row, Count::outflow);
    tally.totals.post(now.class_of(row), from.ramp, account);
    if (from.ramp != placed_at_start) {
      tally.count(row, Count::trips);
      tally.count(row, Count::trip_fine_steps, fine(steps));
      tally.count(row, Count::trip_fine_deficit, cellular ? 0 : fine(deficit));
      tally.count(row, Count::missed_goal_lanes, missed_goal ? 1 : 0);
    }
  }
  if (!run.scenario.output.trips) return;
  const auto counted = counts == no_column ? TripCounts{} : row.get<TripCounts>(counts);
  const double dt = now.dt;
  tally.trips.push_back(
      {step,
       {.id = row.id(),
        .vehicle_class = static_cast<std::int64_t>(now.class_of(row)),
        .origin = from.ramp,
        .exit = end.exit,
        .entry_time_s = row.get(entry_time) * dt,
        .exit_time_s = exit_step * dt,
        .travel_time_s = steps * dt,
        .distance_m = distance,
        .entry_lane = from.lane,
        .exit_lane = run.geometry.lane_number(end.track, end.at - 1),
        .lane_changes = counted.lane_changes,
        .speed_deficit_km_h = cellular ? std::numeric_limits<double>::quiet_NaN() : 3.6 * deficit,
        .cut_ins = counted.cut_ins,
        .missed_goal_lane = missed_goal ? 1 : 0,
        .missed_exits = from.missed_exits,
        .wait_s = account.waiting,
        .delay_s = account.delay}});
}

}  // namespace kilopost
