// A vehicle that is ordered to a lane goes there as soon as it safely can, and stays. Near its exit
// or the end of its lane the driver decides.
#pragma once

#include "lane_changes/wishes.hpp"

namespace kilopost {

struct OrderedLanes : Rule {
  static constexpr std::string_view name = "ordered_lanes";
  static constexpr int revision = 1;

  int track = no_column;  // twice the track and one more, or 0 without an order

  /// It looks as far as Wishes does.
  explicit OrderedLanes(Declarations& declare)
      : Rule{declare.scenario.actions.takes_orders && declare.changes_lanes} {
    if (in_use) track = declare.state({"ordered_track", "bits"});
  }

  void take(const Geometry& geometry, const Order& order, Row row) const;
};

/// Puts the wishes of those who have an order in the place of their own.
void follow_lane_orders(const Moment& now, SideNeighbours& neighbours, Lanes& lanes,
                        LaneWishes& wishes);

}  // namespace kilopost
