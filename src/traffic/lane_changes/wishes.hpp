// Asks each driver's lane-change model what it wants, by kernels/wish.cpp.
#pragma once

#include "kernels/kernels.hpp"
#include "lane_changes/side_neighbours.hpp"
#include "rule.hpp"

namespace kilopost {

struct Wishes : Rule {
  static constexpr std::string_view name = "lane_change_wishes";
  static constexpr int revision = 1;

  int age = no_column;     // steps for which one side has been wanted, signed by the side
  int signal = no_column;  // the side signalled in the last step
  Ticks leader_range;      // how far ahead a leader's front can weigh in a lane's speed
  Ticks route_reach;       // how far ahead a route can make a lane change pressing

  explicit Wishes(Declarations& declare);
  void change_lane(const Moment& now, int target, Row row) const;
};

struct LaneWishes {
  struct Wanted {
    LaneChange change;
    bool safe;  // by the driver's model
    bool synchronises;
    bool signals;
  };
  std::vector<Wanted> list;
  std::vector<WishEvent> buffer;  // for the kernel, as long as the longest lane's arrays
};

/// Of the lanes it writes only the state of Wishes.
void find_wishes(const Moment& now, const SideNeighbours& neighbours, const Commands& commands,
                 Lanes& lanes, LaneWishes& wishes);

}  // namespace kilopost
