#include "kilopost/traffic/block.hpp"

#include "rules.hpp"

namespace kilopost {
namespace {

Surroundings surroundings_of(const RunConstants& run, const Instruments& instruments, Interval own,
                             Step steps, Step now) {
  const Interval held = run.reach.around(own, steps);
  Interval range{held.from - run.reach.margin, held.to + (steps + 1) * run.reach.move};
  if (const Interval road = run.geometry.extent; !run.geometry.ring) {
    range = {std::max(range.from, road.from - run.reach.margin),
             std::min(range.to, road.to + run.reach.margin)};
  }
  std::vector<Mark> marks;
  instruments.loops.add_marks(range, marks);
  instruments.field.add_marks(range, marks);
  run.rules->get<TravelTimes>().add_marks(run.geometry, range, marks);
  // As of the step before, so that whatever begins now is still seen to begin.
  return {run.geometry, range, run.rules->get<Wishes>().route_reach, std::move(marks), now - 1};
}

}  // namespace

Block::Block(const RunConstants& run, Interval stretch, Step steps, Step now)
    : own(stretch),
      lanes(run.geometry.tracks, run.layout.columns.width()),
      instruments{{run.scenario, run.geometry, own}, {run.scenario, run.geometry, run.grid, own}},
      around(surroundings_of(run, instruments, own, steps, now)) {}

void Block::resurvey(const RunConstants& run, Step steps, Step now) {
  around = surroundings_of(run, instruments, own, steps, now);
  for (Lane& lane : lanes)
    std::fill_n(lane.column(mark_column) + lane.first(), lane.size(), -far_away);
}

}  // namespace kilopost
