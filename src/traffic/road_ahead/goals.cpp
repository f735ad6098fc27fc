#include "road_ahead/goals.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// A goal lane is wanted just past the road's end, which tells it from an exit there.
Ticks goal_lane_position(const Geometry& geometry) { return geometry.extent.to + 1; }

}  // namespace

Goals::Goals(Declarations& declare)
    : Rule{!declare.geometry.exits.empty() || declare.layout.goal_lane.used()} {
  if (!in_use) return;
  goal_at = declare.state({"goal_at", position_unit, far_away});
  goal_track = declare.state({"goal_track", "track"});
}

void Goals::choose(const Moment& now, Row row) const {
  const Geometry& geometry = now.run.geometry;
  row[goal_at] = far_away;
  if (!geometry.ring && row.get(now.layout.goal_lane) > 0) {
    const auto origin = row.get<TripOrigin>(now.rule<Trips>().origin);
    if (origin.lane > 0 && geometry.stretches.back().has(origin.track)) {
      row[goal_at] = goal_lane_position(geometry);
      row[goal_track] = origin.track;
    }
  }
  const Interval sight{row.position() + 1, row.position() + now.scale().ticks(exit_sight_m) + 1};
  const std::vector<Ticks>& exits = geometry.exits;
  geometry.for_each_lap(sight, [&](Ticks shift) {
    for (auto exit = std::lower_bound(exits.begin(), exits.end(), sight.from - shift);
         exit != exits.end() && *exit + shift < sight.to; ++exit) {
      consider_exit(now, static_cast<std::size_t>(exit - exits.begin()), *exit + shift, row);
    }
  });
}

void Goals::consider_exit(const Moment& now, std::size_t ramp, Ticks at, Row row) const {
  if (row[goal_at] <= at) return;
  // The share is that of the time at which the vehicle expects to get there.
  const double eta = now.scale().metres(at - row.position()) / row.get(now.layout.desired);
  const double share = now.run.scenario.road.off_ramps[ramp].share(now.seconds() + eta);
  // On a short ring the same exit is in sight several times.
  const std::int64_t laps = (at - row.position() - 1) / now.run.geometry.extent.length();
  const Word draw = shift_left<20>(now.step) ^ static_cast<Word>(ramp) ^ shift_left<50>(laps);
  if (random_fraction(now.seed, Purpose::exit, row.id(), draw) >= share) return;
  row[goal_at] = at;
  row[goal_track] = now.run.geometry.track_of(1, at - 1);
}

bool Goals::misses_goal_lane(const Geometry& geometry, ConstRow row, int track) const {
  return in_use && row[goal_at] == goal_lane_position(geometry) && row[goal_track] != track;
}

}  // namespace kilopost
