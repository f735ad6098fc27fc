// How drivers open a gap for a lane change that is wanted but not yet safe.
#pragma once

#include "lane_changes/wishes.hpp"

namespace kilopost {

struct Courtesy : Rule {
  static constexpr std::string_view name = "courtesy";
  static constexpr int revision = 1;

  explicit Courtesy(Declarations& declare) : Rule{declare.continuous && declare.changes_lanes} {
    if (in_use) declare.looks(Phase::opening_gaps, declare.farthest_seen, 0);
  }
};

/// Lowers the commands of the changers and of those who let them in.
void open_gaps(const Moment& now, const Lanes& lanes, const LaneWishes& wishes, Commands& commands);

}  // namespace kilopost
