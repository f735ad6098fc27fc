// A vehicle that ends a step overlapping its leader has collided. It is put back to touch the
// leader, though never behind where it began the step, and takes the leader's speed if lower.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct Collisions : Rule {
  static constexpr std::string_view name = "collisions";
  static constexpr int revision = 1;
  /// A pile-up is resolved this many vehicles deep in one step, which keeps its effect local.
  static constexpr int pile_up_depth = 16;

  explicit Collisions(Declarations& declare) : Rule{declare.continuous} {
    if (!in_use) return;
    declare.looks(Phase::collisions,
                  (pile_up_depth + 1) * declare.fleet.longest() + 2 * declare.move, 0);
  }
};

/// Flags the events of those who collided. Where two swap places, so do their events and changes.
void resolve_collisions(const Moment& now, Lanes& lanes, Events& events, LaneChanges& changes,
                        Tally& tally);

}  // namespace kilopost
