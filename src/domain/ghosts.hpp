// The exchange of ghosts. Blocks on one rank and on two use the same parcels.
#pragma once

#include <array>
#include <vector>

#include "kilopost/parallel/neighbours.hpp"
#include "kilopost/traffic/block.hpp"
#include "partition.hpp"

namespace kilopost {

/// Parcels come in two sets, so that a block can pack for the next epoch while its neighbour has
/// yet to unpack for this one. `turn` alternates between them.
class Ghosts {
 public:
  Ghosts(const RunConstants& run, const Partition& partition, const World& world);

  /// Drops the block's ghosts, and packs what its neighbours need of the rest.
  void pack(Block& block, std::size_t index, std::size_t turn);
  void unpack(Block& block, std::size_t index, std::size_t turn) const;
  /// Whether any of the block's ghosts come from another rank.
  [[nodiscard]] bool waits(std::size_t index) const { return ports_[index].waits; }

  // The halves of the exchange between ranks, for the main thread.
  void begin_exchange(std::size_t turn);
  void finish_exchange(std::size_t turn);

 private:
  /// What one block needs of another, or of itself a lap away.
  struct Link {
    BlockName from;
    BlockName to;
    Interval stretch;  // where `from` has it
    Ticks shift = 0;   // to where `to` sees it
    std::array<std::vector<Word>, 2> parcels;
  };
  struct Port {
    std::vector<std::size_t> outgoing;
    std::vector<std::size_t> incoming;  // from the nearest outward
    bool waits = false;
  };

  void find_links(const Partition& partition, BlockName name);

  const RunConstants& run_;
  int rank_;
  std::vector<Link> links_;  // in an order that the ranks at both ends agree on
  std::vector<Port> ports_;
  std::vector<std::size_t> sent_;
  std::vector<std::size_t> received_;
  Neighbours neighbours_;
};

}  // namespace kilopost
