// Turns what the blocks have measured into rows, at the steps when rows are due.
#pragma once

#include <vector>

#include "kilopost/parallel/world.hpp"
#include "kilopost/traffic/stepper.hpp"

namespace kilopost {

/// All calls are collective, and are made between exchanges.
class Reporter {
 public:
  Reporter(const RunConstants& run, World world);

  /// The next step after this one at which the blocks must stop to be read.
  [[nodiscard]] Step next_due(Step now) const;

  /// Opens the first bins, on the initial vehicles.
  void begin(std::vector<Block>& blocks, Totals& totals) const;
  /// Records the queues and the trajectories' sample of this step, if it has them.
  void sample(const std::vector<Block>& blocks, Step now, Recorder& recorder) const;
  /// Closes the bins that end at this step; with `last`, those that it cuts short.
  void close_bins(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder);
  /// Passes on the trips, travel times and collisions so far, in the order of time.
  void flush_events(std::vector<Stepper>& steppers, Step from, Step to, Recorder& recorder) const;
  void record_final_state(const std::vector<Block>& blocks, Step now, Recorder& recorder) const;
  /// Takes the vehicles' clocks, positions and accounts off the totals (-1), or adds them (+1).
  void take_census(const std::vector<Block>& blocks, Step now, int sign, Totals& totals) const;

  /// This rank's part of the counts of the named detectors' closed bins.
  std::vector<std::int64_t> passed;

 private:
  void close_loops(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder);
  void close_field(std::vector<Block>& blocks, Step now, Recorder& recorder) const;

  const RunConstants& run_;
  World world_;
  std::vector<Step> periods_;      // of the detectors, each once
  std::vector<Detector> reduced_;  // on the root: all detectors, if there are few
};

}  // namespace kilopost
