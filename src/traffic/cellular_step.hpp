// One step of a block of cellular vehicles.
#pragma once

#include "cellular/cellular_changes.hpp"
#include "cellular/hopping.hpp"
#include "scratch.hpp"
#include "step_scheme.hpp"

namespace kilopost {

struct CellularStep final : StepScheme {
  explicit CellularStep(const RunConstants& run);
  void take_up_block() override { draws.rearranged = true; }
  void step(Moment& now, Block& block, Tally& tally, const PhaseWatcher& watcher) override;

  std::vector<Word> newcomer;  // a row
  SlowdownDraws draws;
  LaneArrays speeds;      // that the vehicles intend
  LaneArrays sure_moves;  // that their followers may count on
  LaneChanges changes;
  std::vector<Answer> answers;
  Events events;
  Edits edits;

 private:
  void rearrange(Lanes& lanes);
  void fit_to(const Lanes& lanes);
};

}  // namespace kilopost
