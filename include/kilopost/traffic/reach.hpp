// How far away the state can lie that a vehicle's next state depends on.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "kilopost/road/scale.hpp"

namespace kilopost {

/// The parts of a step, in order. Of other vehicles, each reads only what the earlier ones left.
enum class Phase : std::uint8_t {
  entries,
  early_changes,  // of lane, by cellular vehicles that do not signal
  following,
  wishes,
  opening_gaps,
  merging,
  moving,
  collisions,
  passing,
  changes,
};

/// How far one rule looks in one phase, from front bumper to front bumper.
struct Look {
  std::string_view rule;
  Phase phase = Phase::entries;
  Ticks ahead = 0;
  Ticks behind = 0;
};

struct Reach {
  Ticks ahead = 0;
  Ticks behind = 0;
  Ticks move = 0;    // the farthest that a vehicle goes in a step
  Ticks margin = 0;  // measuring a place needs the vehicles this close to it

  /// What a block must hold for its own part to be right after so many steps on its own.
  [[nodiscard]] Interval around(Interval own, Step steps) const {
    return {own.from - margin - steps * behind, own.to + margin + steps * ahead};
  }
  bool operator==(const Reach&) const = default;
};

/// The stretch on whose state at the start of a step that of `place` depends when `last` ends.
/// Phases add up, and in each the farthest look counts.
Interval depended_on(Interval place, std::span<const Look> looks, Phase last = Phase::changes);

}  // namespace kilopost
