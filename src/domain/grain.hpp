// How finely a run is divided in space and time. Every rank works out the same, on its own.
#pragma once

#include <cstdint>

#include "kilopost/domain/simulation.hpp"
#include "load.hpp"

namespace kilopost {

/// Lengths are in cells of the run's grid.
class Grain {
 public:
  Grain(const RunConstants& run, const Load& load, const EngineOptions& options, int ranks);

  /// The steps between two exchanges.
  [[nodiscard]] Step epoch() const { return epoch_; }
  [[nodiscard]] double block_vehicles() const { return block_vehicles_; }
  /// The ranks that have a domain; a short road leaves the rest idle.
  [[nodiscard]] int busy_ranks() const { return busy_ranks_; }
  /// The blocks of a domain.
  [[nodiscard]] std::int64_t blocks_in(std::int64_t cells) const;

  /// The cells that the lower ranks would have beyond their least, if this one began at `start`.
  [[nodiscard]] std::int64_t slack_before(int rank, Ticks start) const;
  /// Where a domain begins, given the largest slack of this rank and the lower ones.
  [[nodiscard]] std::int64_t first_cell(int rank, std::int64_t slack) const;

 private:
  [[nodiscard]] Step best_epoch(const Load& load) const;

  const RunConstants* run_;
  std::int64_t least_cells_;  // of a block
  int busy_ranks_;
  double block_vehicles_;
  double block_cells_;
  int threads_;
  Step epoch_;
};

/// The most cores over which the load runs faster than over fewer.
std::int64_t cores_that_pay(const RunConstants& run, const Load& load);

}  // namespace kilopost
