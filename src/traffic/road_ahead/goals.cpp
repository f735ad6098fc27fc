#include "road_ahead/goals.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// A goal lane is wanted just past the road's end, which tells it from an exit there.
Ticks goal_lane_position(const Geometry& geometry) { return geometry.extent.to + 1; }

/// Roots of primes have no rational relation, so who takes one exit says nothing of another. That
/// of 5 would have one with the golden ratio, which deals out the classes.
std::vector<double> roots_of_primes(std::size_t count) {
  std::vector<double> roots;
  for (std::int64_t number = 2; roots.size() < count; ++number) {
    std::int64_t divisor = 2;
    while (divisor * divisor <= number && number % divisor != 0) ++divisor;
    if (divisor * divisor <= number || number == 5) continue;
    const double root = sqrt(static_cast<double>(number));
    roots.push_back(root - static_cast<double>(divisor - 1));
  }
  return roots;
}

}  // namespace

Goals::Goals(Declarations& declare)
    : Rule{!declare.geometry.exits.empty() || declare.layout.goal_lane.used()} {
  if (!in_use) return;
  if (declare.scenario.even_shares) strides_ = roots_of_primes(declare.geometry.exits.size());
  goal_at = declare.state({"goal_at", position_unit, far_away});
  goal_track = declare.state({"goal_track", "track"});
  const auto is_wide = [](const Stretch& exit) { return exit.lanes > 1; };
  if (std::ranges::any_of(declare.geometry.exits, is_wide))
    more_tracks = declare.state({"more_goal_tracks", "tracks"});
}

void Goals::set(const Stretch& goal, Row row) const {
  row[goal_at] = goal.from;
  row[goal_track] = goal.slowest;
  if (more_tracks != no_column) row[more_tracks] = goal.lanes - 1;
}

void Goals::choose(const Moment& now, Row row) const {
  const Geometry& geometry = now.run.geometry;
  row[goal_at] = far_away;
  if (!geometry.ring && row.get(now.layout.goal_lane) > 0) {
    const auto origin = row.get<TripOrigin>(now.rule<Trips>().origin);
    if (origin.lane > 0 && geometry.stretches.back().has(origin.track)) {
      set({goal_lane_position(geometry), origin.track, 1}, row);
    }
  }
  const Interval sight{row.position() + 1, row.position() + now.scale().ticks(exit_sight_m) + 1};
  const std::vector<Stretch>& exits = geometry.exits;
  geometry.for_each_lap(sight, [&](Ticks shift) {
    for (auto exit = std::ranges::lower_bound(exits, sight.from - shift, {}, &Stretch::from);
         exit != exits.end() && exit->from + shift < sight.to; ++exit) {
      consider_exit(now, static_cast<std::size_t>(exit - exits.begin()), exit->from + shift, row);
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
  const auto streams = std::max(std::ssize(now.rule<Entries>().streams), std::ptrdiff_t{1});
  const double drawn = strides_.empty()
                           ? random_fraction(now.seed, Purpose::exit, row.id(), draw)
                           : even_fraction(now.seed, Purpose::exit, row.id(),
                                           static_cast<Word>(ramp), streams, strides_[ramp]);
  if (drawn >= share) return;
  const Stretch& exit = now.run.geometry.exits[ramp];
  set({at, exit.slowest, exit.lanes}, row);
}

bool Goals::misses_goal_lane(const Geometry& geometry, ConstRow row, int track) const {
  return in_use && row[goal_at] == goal_lane_position(geometry) && row[goal_track] != track;
}

}  // namespace kilopost
