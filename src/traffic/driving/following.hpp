// What each driver's following model commands: for whole lanes, and for one vehicle at a time
// where an entry or a lane change asks.
#pragma once

#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct CarFollowing : Rule {
  static constexpr std::string_view name = "car_following";
  static constexpr int revision = 1;

  explicit CarFollowing(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;
};

/// Of the lanes it writes only the state of rules that `react`.
void follow_leaders(const Moment& now, Lanes& lanes, Commands& commands);

bool replays_speeds(const Fleet& fleet);
/// For each kind, at the end of the step.
void look_up_recorded_speeds(const Moment& now, std::span<double> speeds);

/// Bumper to bumper, in metres: negative alongside, infinite out of sight.
double gap_seen(const StepInfo& info, ConstRow follower, ConstRow leader);

/// What the follower's model commands behind this leader.
double acceleration_behind(const StepInfo& info, ConstRow follower, ConstRow leader);
/// The same, with `margin` taken off the gap and another time gap.
double acceleration_behind(const StepInfo& info, ConstRow follower, ConstRow leader, double margin,
                           double time_gap);

/// The gap that the follower's model keeps behind such a leader when both drive at this speed.
double steady_gap(const StepInfo& info, ConstRow follower, ConstRow leader, double speed);

}  // namespace kilopost
