// The speeds and moves of cellular vehicles, by kernels/hop.hpp.
#pragma once

#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct Hopping : Rule {
  static constexpr std::string_view name = "hopping";
  static constexpr int revision = 1;

  int deepest_anticipation;  // in leaders

  explicit Hopping(Declarations& declare);

  /// Beyond this many cells, no leader's place or speed limits a vehicle's speed.
  static Ticks glance(const Declarations& declare);
};

/// One draw serves four steps. It is kept between them, as long as its vehicle's index holds.
struct SlowdownDraws {
  explicit SlowdownDraws(int tracks) : words(tracks) {}

  void begin_step(Step step) {
    kept = !rearranged && step % 4 != 0;
    rearranged = false;
  }

  LaneArrays words;  // two arrays for each lane
  bool rearranged = true;
  bool kept = false;
};

/// The speed that each vehicle would take if it could not collide.
void intend_speeds(const Moment& now, const Lanes& lanes, SlowdownDraws& draws, LaneArrays& speeds);

/// The most that a slow start allows the vehicle at this step.
Word slow_start_limit(const Moment& now, const Lane& lane, std::size_t index);

/// Without speeds it works them out in the same pass, which needs that no one anticipates.
void hop_vehicles(const Moment& now, const LaneArrays* speeds, SlowdownDraws& draws,
                  LaneArrays& sure_moves, Lanes& lanes, Events& events);

}  // namespace kilopost
