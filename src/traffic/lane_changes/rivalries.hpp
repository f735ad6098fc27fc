// Who gets a gap that several want: the same for continuous and cellular vehicles.
#pragma once

#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct Rivalries : Rule {
  static constexpr std::string_view name = "rivalries";
  static constexpr int revision = 1;

  /// Cellular rivals are abreast.
  explicit Rivalries(Declarations& declare) : Rule{declare.changes_lanes} {
    if (in_use && declare.continuous)
      declare.looks(Phase::opening_gaps, declare.farthest_seen, declare.farthest_seen);
  }
};

/// Of two changes into one gap and this close to each other, drops one, by lot.
void settle_rivalries(const Moment& now, const Lanes& lanes, Ticks within, LaneChanges& changes);

}  // namespace kilopost
