#include "road_ahead/obstacles.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// A closure is driven through by those who would need more than this share of their brakes.
constexpr double usable_braking = 2.0 / 3;

bool can_stop_for(const Moment& now, ConstRow row, const Obstacle& obstacle) {
  if (obstacle.place.from <= row.position()) return false;
  return obstacle.kind != Obstacle::Kind::closure ||
         braking_to_stop(now, row, obstacle.place.from) <=
             usable_braking * row.get(now.layout.max_decel);
}

}  // namespace

Obstacles::Obstacles(Declarations& declare)
    : Rule{!declare.geometry.obstacles.empty()},
      overrun(declare.geometry.scale.ticks(obstacle_sight_m / 2)) {
  if (in_use) stop_at = declare.state({"stop_at", position_unit, far_away});
}

void Obstacles::start(const Moment& now, Origin origin, Row row) const {
  look_along(now, origin.track, now.step, row);
}

void Obstacles::at_switch(const Moment& now, Lanes& lanes) const {
  for (const Obstacle& obstacle : now.around.obstacles()) {
    if (!obstacle.window.switches_at(now.step)) continue;
    const Ticks at = obstacle.place.from;
    const Interval concerned{at - now.scale().ticks(obstacle_sight_m), at + overrun};
    for (int track = 0; track < lanes.tracks(); ++track) {
      lanes[track].for_each_within(concerned, [&](Row row) {
        if (now.rule<Manoeuvres>().home_track(row, track) != obstacle.track) return;
        look_along(now, obstacle.track, now.step, row);
      });
    }
  }
}

void Obstacles::change_lane(const Moment& now, int target, Row row) const {
  look_along(now, target, now.step + 1, row);
}

void Obstacles::look_along(const Moment& now, int track, Step step, Row row) const {
  const Interval heeded{row.position() - overrun + 1,
                        row.position() + now.scale().ticks(obstacle_sight_m) + 1};
  const std::span<const Obstacle> near = now.around.obstacles(heeded);
  const auto first = std::ranges::find_if(near, [&](const Obstacle& obstacle) {
    return obstacle.track == track && obstacle.window.contains(step) &&
           !now.rule<Goals>().leaves_by(row, track, obstacle.place.from) &&
           (obstacle.place.from == row[stop_at] || can_stop_for(now, row, obstacle));
  });
  row[stop_at] = first == near.end() ? far_away : first->place.from;
}

double braking_to_stop(const Moment& now, ConstRow row, Ticks place) {
  return square(row.speed()) / (2 * std::max(now.scale().metres(place - row.position()) - 1, 0.01));
}

}  // namespace kilopost
