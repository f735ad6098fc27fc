// How the road is cut into domains, one for each rank, and the domains into blocks.
#pragma once

#include <cstdint>
#include <vector>

#include "grain.hpp"

namespace kilopost {

struct BlockName {
  int rank = 0;
  std::int64_t index = 0;

  auto operator<=>(const BlockName&) const = default;
};

/// A rank knows its own domain and those that its ghosts reach, and may ask about no others.
class Partition {
 public:
  /// Collective.
  Partition(const RunConstants& run, const Load& load, const EngineOptions& options,
            const World& world);

  [[nodiscard]] const Grain& grain() const { return grain_; }
  /// This rank's own.
  [[nodiscard]] Interval domain() const { return {grid_->edge(own_.first), grid_->edge(own_.end)}; }
  [[nodiscard]] std::int64_t blocks() const { return grain_.blocks_in(own_.cells()); }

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

 private:
  /// A domain, in cells of the run's grid.
  struct Piece {
    int rank = 0;
    std::int64_t first = 0;
    std::int64_t end = 0;

    [[nodiscard]] std::int64_t cells() const { return end - first; }
  };

  [[nodiscard]] std::vector<int> ranks_within(std::int64_t distance) const;
  [[nodiscard]] std::int64_t first_cell(BlockName name) const;

  const Grid* grid_;
  Interval extent_;
  Grain grain_;
  Piece own_;
  std::vector<Piece> near_;  // by rank, with its own
};

}  // namespace kilopost
