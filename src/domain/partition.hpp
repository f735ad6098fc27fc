// How the road is cut into domains, one for each rank, and the domains into blocks.
#pragma once

#include <cstdint>
#include <vector>

#include "kilopost/domain/simulation.hpp"
#include "kilopost/traffic/run_constants.hpp"

namespace kilopost {

/// Where the vehicles are, as far as a partition needs to know.
struct Load {
  std::vector<Ticks> cuts;  // wanted between one rank and the next
  double vehicles = 0;
  double per_metre = 0;  // the density around the average vehicle
};

/// The load that a run is expected to start with, or to reach where there is inflow.
Load expected_load(const RunConstants& run, int ranks);

struct BlockName {
  int rank = 0;
  std::int64_t index = 0;

  auto operator<=>(const BlockName&) const = default;
};

/// Every rank works out the same one. It is kept in cells of the run's grid.
class Partition {
 public:
  Partition(const RunConstants& run, const Load& load, const EngineOptions& options);

  [[nodiscard]] Interval domain(int rank) const;
  /// The same in metres, with no vehicles counted.
  [[nodiscard]] Domain describe(const Scale& scale, int rank) const;
  [[nodiscard]] std::int64_t blocks_of(int rank) const;
  [[nodiscard]] Interval block(BlockName name) const;
  /// The nearest one, for a position off the road.
  [[nodiscard]] BlockName block_at(Ticks position) const;
  /// Calls `visit(name)` for each block that meets the stretch.
  void for_each_block(Interval stretch, auto&& visit) const {
    if (!stretch.meets(extent_)) return;
    for (BlockName name = block_at(stretch.from);; name = block_at(block(name).to)) {
      visit(name);
      if (block(name).to >= stretch.to || block(name).to == extent_.to) return;
    }
  }

  /// The steps between two exchanges.
  [[nodiscard]] Step epoch() const { return epoch_; }
  [[nodiscard]] double block_vehicles() const { return block_vehicles_; }
  /// The ranks that have a domain; a short road leaves the rest idle.
  [[nodiscard]] int busy_ranks() const { return busy_ranks_; }

 private:
  [[nodiscard]] std::int64_t first_cell(BlockName name) const;
  void choose_epoch(const RunConstants& run, const Load& load, const EngineOptions& options);

  const Grid* grid_;
  Interval extent_;
  std::int64_t least_cells_;  // of a block
  int busy_ranks_;
  std::vector<std::int64_t> cuts_;  // with both ends
  double block_vehicles_;
  double block_cells_;
  int threads_;
  Step epoch_ = 1;
};

}  // namespace kilopost
