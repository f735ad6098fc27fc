// One step of a block of continuous vehicles.
#pragma once

#include "lane_changes/wishes.hpp"
#include "scratch.hpp"
#include "step_scheme.hpp"

namespace kilopost {

struct ContinuousStep final : StepScheme {
  explicit ContinuousStep(const RunConstants& run);
  void step(Moment& now, Block& block, Tally& tally, const PhaseWatcher& watcher) override;

  std::vector<Word> newcomer;  // a row
  std::vector<double> recorded_speeds;
  Commands commands;
  SideNeighbours neighbours;
  LaneWishes wishes;
  LaneChanges changes;
  Events events;
  Edits edits;

 private:
  void fit_to(const Lanes& lanes, bool changes_lanes);
  void decide_lane_changes(const Moment& now, Lanes& lanes, Tally& tally,
                           const PhaseWatcher& watcher);
};

}  // namespace kilopost
