// How drivers open a gap for a lane change that is wanted but not yet safe.
#pragma once

#include "lane_changes/wishes.hpp"

namespace kilopost {

struct Courtesy : Rule {
  static constexpr std::string_view name = "courtesy";
  static constexpr int revision = 1;

  explicit Courtesy(Declarations& declare) : Rule{declare.continuous && declare.changes_lanes} {
    if (in_use) declare.looks(Phase::making_room, declare.sight, 0);
  }
};

/// Lowers the commands of the changers and of those who let them in.
void make_room(const Moment& now, const Lanes& lanes, const LaneWishes& wishes, Commands& commands);

}  // namespace kilopost
