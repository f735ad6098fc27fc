// The order of the phases in a step, with the scratch that they share. Continuous and cellular
// roads have one each.
#pragma once

#include <functional>

#include "kilopost/traffic/tally.hpp"
#include "moment.hpp"

namespace kilopost {

/// Is told as each phase ends, if anyone listens.
struct PhaseWatcher {
  std::function<void(Phase)> listener;

  void ended(Phase phase) const {
    if (listener) listener(phase);
  }
};

struct StepScheme {
  virtual ~StepScheme() = default;

  /// The next step is of another block, or of this one with other ghosts.
  virtual void take_up_block() {}
  virtual void step(Moment& now, Block& block, Tally& tally, const PhaseWatcher& watcher) = 0;
};

}  // namespace kilopost
