// What happens to a vehicle at the marks that it passes: it is measured, learns of the road ahead,
// or leaves.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

/// It looks at no other vehicle. Reach::margin allows for the length of those that it measures.
struct Passing : Rule {
  static constexpr std::string_view name = "passing";
  static constexpr int revision = 1;

  explicit Passing(Declarations& /*declare*/) : Rule{true} {}
};

/// For the vehicles with events. Those that leave are removed, and their changes cancelled.
void pass_marks(const Moment& now, const Events& events, Lanes& lanes, LaneChanges& changes,
                Edits& edits, Instruments& instruments, Tally& tally);

/// A vehicle came from its entry to where it is now, just before this step.
void pass_entry(const Moment& now, int track, Ticks entry, double steps_ago, Row row,
                Instruments& instruments, Tally& tally);

}  // namespace kilopost
