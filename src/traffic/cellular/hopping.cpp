#include "cellular/hopping.hpp"

#include <cmath>

#include "kernels/kernels.hpp"

namespace kilopost {

Hopping::Hopping(Declarations& declare)
    : Rule{!declare.continuous},
      deepest_anticipation(static_cast<int>(declare.fleet.highest("following.anticipation"))) {
  if (!in_use) return;
  const Ticks free_gap = std::llround(declare.fleet.highest("following.G"));
  declare.looks(Phase::following, free_gap + glance(declare), 0);
  // Each leader whose move is counted on looks on to its own.
  declare.looks(Phase::moving, (deepest_anticipation + 1) * glance(declare), declare.move);
}

Ticks Hopping::glance(const Declarations& declare) {
  const Ticks leaders = std::llround(declare.fleet.highest("following.anticipation")) + 1;
  return 2 * declare.move + leaders + 2;
}

void intend_speeds(const Moment& now, const Lanes& lanes, SlowdownDraws& draws,
                   LaneArrays& speeds) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    now.run.kernels.intend(now, lanes[track].view(), {draws.words[track].data(), draws.kept},
                           speeds[track].data());
  }
}

void hop_vehicles(const Moment& now, const LaneArrays* speeds, SlowdownDraws& draws,
                  LaneArrays& sure_moves, Lanes& lanes, Events& events) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    events[track].count =
        now.run.kernels.hop(now, lanes[track].view(), {draws.words[track].data(), draws.kept},
                            speeds != nullptr ? (*speeds)[track].data() : nullptr,
                            sure_moves[track].data(), events[track].buffer.data());
    lanes[track].seal();
  }
}

}  // namespace kilopost
