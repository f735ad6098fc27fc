// How drivers open a gap for a lane change that is wanted but not yet safe.
#pragma once

#include "kilopost/models/lane_change/lmrs.hpp"
#include "step.hpp"

namespace kilopost {

/// The changer follows the nearest leader in the target lane that it can stay behind. It passes
/// those nearer, as it would even if it braked.
void synchronise(const Scope& scope, const LaneChange& change);

/// The nearest follower that can stay behind the changer in comfort makes room. Those nearer
/// drive on: by braking they would only keep the gap closed for longer.
void cooperate(const Scope& scope, const LaneChange& change);

inline double command_of(const Scope& scope, int track, std::size_t index) {
  return from_bits(scope.scratch(track).acceleration[index]);
}

inline void lower_command(const Scope& scope, int track, std::size_t index, double most) {
  scope.scratch(track).acceleration[index] = to_bits(min(command_of(scope, track, index), most));
}

inline double accepted_time_gap(const Layout& layout, Row row, double desire) {
  return Lmrs::accepted_time_gap(row.get(layout.time_gap), row.get(layout.min_time_gap),
                                 row.get(layout.usual_time_gap), desire);
}

}  // namespace kilopost
