// The traffic rules. Adding one here gives its state ghosts and checkpoints, and widens the reach.
#pragma once

#include "rule_headers.hpp"  // written by CMake: every header in the rules' folders
#include "rule_set.hpp"

namespace kilopost {

// clang-format off
/// Hooks run in this order.
using RuleList = RuleSet<
    Entries,
    EntryLanes,
    Meters,
    RampQueues,
    OrderedAims,
    SpeedLimits,
    CarFollowing,
    LocalTimeGaps,
    QueueMemory,
    Relaxation,
    ReactionDelay,
    ResponseLag,
    Dawdling,
    Grades,
    OrderedAcceleration,
    EnginePower,
    Trips,
    Accounts,
    Energy,
    TravelTimes,
    Goals,
    Obstacles,
    SlowingForSigns,
    ExitQueues,
    LimitedOutflow,
    LaneBans,
    SolidLines,
    Moving,
    Collisions,
    Passing,
    SafetyMeasures,
    Wishes,
    OrderedLanes,
    Acceptance,
    Courtesy,
    Rivalries,
    Manoeuvres,
    Hopping,
    CellularChanges>;
// clang-format on

struct Rules : RuleList {
  using RuleList::RuleList;
};

template <class R>
const R& StepInfo::rule() const {
  return rules.get<R>();
}

}  // namespace kilopost
