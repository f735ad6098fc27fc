// Advances blocks. One stepper serves one thread.
#pragma once

#include <memory>
#include <vector>

#include "kilopost/traffic/block.hpp"
#include "kilopost/traffic/tally.hpp"

namespace kilopost {

/// Of a sample of the steps, so only their proportions mean anything.
struct SampledSeconds {
  double entries = 0;
  double driving = 0;
  double lane_changes = 0;
  double passing = 0;
};

struct StepScheme;

/// Aligned so that two threads' tallies share no cache line.
class alignas(64) Stepper {
 public:
  explicit Stepper(const RunConstants& run);
  Stepper(Stepper&& other) noexcept;
  ~Stepper();

  /// The block must hold ghosts for so many steps.
  void advance(Block& block, Step from, Step to);

  /// After the run's columns have changed.
  void refit();

  Tally tally;
  SampledSeconds sampled;

 private:
  const RunConstants& run_;
  std::unique_ptr<StepScheme> scheme_;
};

}  // namespace kilopost
