#include "partition.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "kilopost/parallel/neighbours.hpp"

namespace kilopost {

Partition::Partition(const RunConstants& run, const Load& load, const EngineOptions& options,
                     const World& world)
    : grid_(&run.grid), extent_(run.geometry.extent), grain_(run, load, options, world.size()) {
  const int rank = world.rank();
  std::array slack{grain_.slack_before(rank, load.start)};
  world.max_so_far(slack);
  own_ = {rank, grain_.first_cell(rank, slack[0]), grid_->cells()};

  Neighbours neighbours(world);
  std::vector<int> peers = ranks_within(1);
  auto theirs = neighbours.exchange(peers, std::array{own_.first});
  for (std::size_t i = 0; i < peers.size(); ++i) {
    if (peers[i] == rank + 1) own_.end = theirs[i][0];
  }

  // The ghosts of an epoch span the most domains where those are shortest.
  const Interval held = run.reach.around({0, 0}, grain_.epoch());
  const Ticks length = domain().length();
  std::array farthest{length > 0 ? std::max(-held.from, held.to) / length + 1 : 0};
  world.max(farthest);
  peers = ranks_within(farthest[0]);
  theirs = neighbours.exchange(peers, std::array{own_.first, own_.end});
  near_ = {own_};
  for (std::size_t i = 0; i < peers.size(); ++i) {
    near_.push_back({peers[i], theirs[i][0], theirs[i][1]});
  }
  std::ranges::sort(near_, {}, &Piece::rank);
}

/// The other busy ranks at most this far from a busy one, as if every road were a ring.
std::vector<int> Partition::ranks_within(std::int64_t distance) const {
  const int busy = grain_.busy_ranks();
  std::vector<int> ranks;
  for (int apart = 1; own_.rank < busy && apart <= distance && 2 * apart <= busy; ++apart) {
    ranks.push_back((own_.rank + apart) % busy);
    if (2 * apart < busy) ranks.push_back((own_.rank + busy - apart) % busy);
  }
  return ranks;
}

std::int64_t Partition::first_cell(BlockName name) const {
  const Piece& piece = *std::ranges::lower_bound(near_, name.rank, {}, &Piece::rank);
  return piece.first + piece.cells() * name.index / grain_.blocks_in(piece.cells());
}

Interval Partition::block(BlockName name) const {
  return {grid_->edge(first_cell(name)), grid_->edge(first_cell({name.rank, name.index + 1}))};
}

BlockName Partition::block_at(Ticks position) const {
  const std::int64_t cell = grid_->cell_at(position);
  const auto piece = std::ranges::upper_bound(near_, cell, {}, &Piece::end);
  if (piece == near_.end() || cell < piece->first) {
    throw std::logic_error("a block lies beyond the domains that this rank knows");
  }
  return {piece->rank,
          ((cell - piece->first + 1) * grain_.blocks_in(piece->cells()) - 1) / piece->cells()};
}

}  // namespace kilopost
