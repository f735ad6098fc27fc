// Measures of stress and danger: a short time to collision, hard braking and cut-ins.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "lane_changes/side_neighbours.hpp"
#include "rule.hpp"

namespace kilopost {

struct SafetyMeasures : Rule {
  static constexpr std::string_view name = "safety_measures";
  static constexpr int revision = 1;

  Safety thresholds;  // kernels/drive.hpp flags the events

  explicit SafetyMeasures(Declarations& declare)
      : Rule{declare.continuous}, thresholds(declare.scenario.safety) {
    if (!in_use) return;
    declare.looks(Phase::following, declare.farthest_seen, 0);
    if (declare.changes_lanes) declare.looks(Phase::merging, declare.farthest_seen, 0);
  }
};

/// Counts an event's flags if `counted`, and leaves in the row what the next step must know of
/// them.
inline void note_safety(std::uint32_t flags, bool counted, Row row, Tally& tally) {
  Word& word = row[identity_column];
  const bool hard = (flags & Event::hard_braking) != 0;
  if (counted) {
    if ((flags & Event::close) != 0) tally.count(row, Count::close_steps);
    if (hard) tally.count(row, Count::hard_braking_steps);
    if (hard && (word & identity::braking_hard) == 0) tally.count(row, Count::hard_brakings);
  }
  word = (word & ~(identity::braking_hard | identity::in_contact)) |
         (hard ? identity::braking_hard : 0) |
         ((flags & Event::collided) != 0 ? identity::in_contact : 0);
}

/// A cut-in is a change that lands closer than the new follower's s* (Nishimura, section 4.1).
/// Of the lanes it writes only the counts of that follower's trip.
void note_cut_ins(const Moment& now, const SideNeighbours& neighbours, const LaneChanges& changes,
                  Lanes& lanes, Tally& tally);

}  // namespace kilopost
