// The tests that a change must pass, whatever the driver's model accepts.
#pragma once

#include "lane_changes/wishes.hpp"

namespace kilopost {

struct Acceptance : Rule {
  static constexpr std::string_view name = "gap_acceptance";
  static constexpr int revision = 1;

  explicit Acceptance(Declarations& declare) : Rule{declare.continuous && declare.changes_lanes} {
    if (!in_use) return;
    declare.looks(Phase::following, declare.farthest_seen, 0);
    declare.looks(Phase::wishes, 0, declare.farthest_seen);
  }
};

/// Turns the wishes that pass into changes. Leaves those that only lack a gap.
void accept_wishes(const Moment& now, const Lanes& lanes, LaneWishes& wishes, LaneChanges& changes);

}  // namespace kilopost
