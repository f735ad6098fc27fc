#include "cellular/hopping.hpp"

#include <cmath>

#include "kernels/hop.hpp"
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

Word slow_start_limit(const Moment& now, const Lane& lane, std::size_t index) {
  const auto self = scalar::vehicles_at<false>(now.layout, lane.view(), index);
  return scalar::by_model<CellularModels>(
      self, now.layout.following, Word{0},
      [&]<class M>(M /*model*/, const ModelSlots& slots, bool /*uses*/) {
        return M::template slow_start_limit<Word>(scalar::parameters_of<M, Word>(self, slots),
                                                  scalar::Cells<decltype(self)>{now, self, {}});
      });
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
