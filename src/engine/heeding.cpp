#include "heeding.hpp"

#include <algorithm>

#include "kilopost/models/random.hpp"

namespace kilopost {
namespace {

/// Above a new limit, the desired speed stays at this share of the speed until it meets the limit.
/// A model such as the IDM would otherwise take a lower limit for an emergency.
constexpr double easing_share = 0.85;

/// A closure is driven through by those who would need more than this share of their brakes.
constexpr double usable_braking = 2.0 / 3;

void for_each_within(const Lane& lane, Interval place, auto visit) {
  for (std::size_t i = lane.first_from(place.from); lane.position(i) < place.to; ++i) {
    visit(lane[i]);
  }
}

}  // namespace

void start_on_road(const Scope& scope, Row row, int track, std::int64_t origin) {
  const Layout& layout = scope.layout;
  const Geometry& geometry = scope.setting.geometry;
  const Ticks position = row.position();
  const Ticks wrapped = geometry.wrap(position);
  row[mark_column] = -far_away;
  if (layout.grade_from != no_column) {
    const std::size_t index = geometry.grade_segment_at(position);
    const GradeSegment& segment = geometry.grades[index];
    heed_grade(scope, row, index, segment.from + (position - wrapped));
    if (layout.adaptation != no_column) {
      const double grade =
          segment.grade + segment.slope * scope.scale().metres(wrapped - segment.from);
      row.set(layout.adaptation, grade);
      row.set(layout.adaptation + 1, grade);
    }
  }
  if (layout.own_desired != no_column) heed_speed_limit(scope, row, scope.info.step);
  if (layout.stop_at != no_column) {
    row[layout.stop_at] = far_away;
    row[layout.stop_at] = obstacle_for(scope, row, track, scope.info.step);
  }
  if (layout.trip_origin != no_column) {
    row.set(layout.entry_time, static_cast<double>(scope.info.step));
    row.set(layout.distance_offset, -scope.scale().metres(wrapped));
    row.set(layout.trip_origin,
            TripOrigin{static_cast<std::int32_t>(origin),
                       static_cast<std::int8_t>(geometry.lane_number(track, position)),
                       static_cast<std::int8_t>(track), 0});
  }
  if (layout.goal_at != no_column) choose_goal(scope, row);
}

void heed_grade(const Scope& scope, Row row, std::size_t segment, Ticks segment_from) {
  const int column = scope.layout.grade_from;
  row[column] = segment_from;
  row.set(column + 1, scope.setting.geometry.grades[segment].grade);
  row.set(column + 2, scope.setting.geometry.grades[segment].slope);
}

void heed_speed_limit(const Scope& scope, Row row, Step step) {
  const Layout& layout = scope.layout;
  const double own = row.get(layout.own_desired);
  const double limit =
      row.get(layout.limit_factor) * scope.block.around.speed_limit(row.position(), step);
  const double desired = std::min(own, std::max(limit, easing_share * row.speed()));
  row.set(layout.desired.column, desired);
  row.set(layout.inverse_desired.column, 1 / desired);
  row[identity_column] &= ~identity::easing;
  if (desired > limit) {
    row[identity_column] |= identity::easing;
    row[mark_column] = -far_away;
  }
}

double braking_to_stop(const Scope& scope, Row row, Ticks stop_at) {
  return square(row.speed()) /
         (2 * std::max(scope.scale().metres(stop_at - row.position()) - 1, 0.01));
}

Ticks obstacle_for(const Scope& scope, Row row, int track, Step step) {
  const Ticks position = row.position();
  const Interval heeded{position - scope.info.overrun + 1,
                        position + scope.scale().ticks(obstacle_sight_m) + 1};
  for (const Obstacle& obstacle : scope.block.around.obstacles(heeded)) {
    const Ticks at = obstacle.place.from;
    if (obstacle.track != track || !obstacle.window.contains(step)) continue;
    if (at == row[scope.layout.stop_at]) return at;
    if (at <= position) continue;
    if (obstacle.kind != Obstacle::Kind::closure ||
        braking_to_stop(scope, row, at) <= usable_braking * row.get(scope.layout.max_decel)) {
      return at;
    }
  }
  return far_away;
}

void consider_exit(const Scope& scope, Row row, std::size_t ramp, Ticks at) {
  const Layout& layout = scope.layout;
  if (row[layout.goal_at] <= at) return;
  // The share is that of the time at which the vehicle expects to get there.
  const double eta = scope.scale().metres(at - row.position()) / row.get(layout.desired);
  const double share = scope.setting.scenario.road.off_ramps[ramp].share(scope.seconds() + eta);
  // On a short ring the same exit is in sight several times.
  const std::int64_t laps = (at - row.position() - 1) / scope.setting.geometry.extent.length();
  const Word draw =
      shift_left<20>(scope.info.step) ^ static_cast<Word>(ramp) ^ shift_left<50>(laps);
  if (random_fraction(scope.info.seed, Purpose::exit, row.id(), draw) >= share) return;
  row[layout.goal_at] = at;
  row[layout.goal_at + 1] = scope.setting.geometry.track_of(1, at - 1);
}

void choose_goal(const Scope& scope, Row row) {
  const Layout& layout = scope.layout;
  const Geometry& geometry = scope.setting.geometry;
  row[layout.goal_at] = far_away;
  if (!geometry.ring && row.get(layout.goal_lane) > 0) {
    const auto origin = row.get<TripOrigin>(layout.trip_origin);
    if (origin.lane > 0 && geometry.stretches.back().has(origin.track)) {
      row[layout.goal_at] = goal_lane_position(geometry);
      row[layout.goal_at + 1] = origin.track;
    }
  }
  const Interval sight{row.position() + 1, row.position() + scope.scale().ticks(exit_sight_m) + 1};
  const std::vector<Ticks>& exits = geometry.exits;
  geometry.for_each_lap(sight, [&](Ticks shift) {
    for (auto exit = std::lower_bound(exits.begin(), exits.end(), sight.from - shift);
         exit != exits.end() && *exit + shift < sight.to; ++exit) {
      consider_exit(scope, row, static_cast<std::size_t>(exit - exits.begin()), *exit + shift);
    }
  });
}

void heed_switches(Scope& scope) {
  Surroundings& around = scope.block.around;
  const Step now = scope.info.step;
  around.switch_to(scope.setting.geometry, now);
  const auto switches = [&](Window window) { return window.begin == now || window.end == now; };
  if (now == 0) return;  // the initial vehicles start out knowing
  for (const SpeedLimit& limit : around.limits()) {
    if (!switches(limit.window)) continue;
    for (const Lane& lane : scope.block.lanes) {
      for_each_within(lane, limit.place, [&](Row row) { heed_speed_limit(scope, row, now); });
    }
  }
  for (const Obstacle& obstacle : around.obstacles()) {
    if (!switches(obstacle.window)) continue;
    const Ticks at = obstacle.place.from;
    const Interval concerned{at - scope.scale().ticks(obstacle_sight_m), at + scope.info.overrun};
    for (int track = 0; track < scope.tracks(); ++track) {
      for_each_within(scope.lane(track), concerned, [&](Row row) {
        if (home_track(scope.layout, row, track) != obstacle.track) return;
        row[scope.layout.stop_at] = obstacle_for(scope, row, obstacle.track, now);
      });
    }
  }
}

}  // namespace kilopost
