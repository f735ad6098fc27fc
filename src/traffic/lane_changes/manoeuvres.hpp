// The change itself. During its step a changer and its new follower heed both lanes; at the end the
// changer is in the new one. If it takes longer, it leaves a shadow in the old lane that moves with
// it.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "lane_changes/side_neighbours.hpp"
#include "rule.hpp"

namespace kilopost {

struct Manoeuvres : Rule {
  static constexpr std::string_view name = "manoeuvres";
  static constexpr int revision = 1;

  // The word `change` of a vehicle and its shadow: two flags, then the step when the shadow goes.
  static constexpr Word shadow_flag = 1;
  static constexpr Word toward_fast_flag = 2;
  static constexpr int end_shift = 2;

  int change = no_column;      // 0 in one lane
  int ready_step = no_column;  // for the next change

  explicit Manoeuvres(Declarations& declare);

  [[nodiscard]] bool is_shadow(ConstRow row) const {
    return change != no_column && (row[change] & shadow_flag) != 0;
  }
  /// The side on which the vehicle's shadow lies, or the shadow's vehicle; or 0.
  [[nodiscard]] int twin_side(ConstRow row) const {
    if (change == no_column || row[change] == 0) return 0;
    return ((row[change] & toward_fast_flag) != 0) == is_shadow(row) ? 1 : -1;
  }
  /// The track that a vehicle counts as being on, which for a shadow is its vehicle's.
  [[nodiscard]] int home_track(ConstRow row, int track) const {
    return is_shadow(row) ? track + twin_side(row) : track;
  }
};

/// The index of the other half of a vehicle that is in two lanes, or that lane's end.
std::size_t twin_of(const Moment& now, const Lanes& lanes, const SideNeighbours& neighbours,
                    int track, std::size_t index);

/// Of the lanes it writes only where each changer stops.
void heed_both_lanes(const Moment& now, const LaneChanges& changes, Lanes& lanes,
                     Commands& commands);

/// A vehicle and its shadow both take the lower of their commands, and so stay together. Adds the
/// changes that end with this step.
void join_shadows(const Moment& now, const Lanes& lanes, SideNeighbours& neighbours,
                  Commands& commands, LaneChanges& changes);

void carry_out_lane_changes(const Moment& now, const LaneChanges& changes, Lanes& lanes,
                            Edits& edits, Tally& tally);

/// Tells the rules of a change, counts it, and returns the vehicle's copy for the target lane.
Row insert_into_target(const Moment& now, const LaneChange& change, Lanes& lanes, Edits& edits,
                       Tally& tally);

}  // namespace kilopost
