// A rank's blocks, and the threads that advance them.
#pragma once

#include <atomic>
#include <exception>
#include <vector>

#include "ghosts.hpp"
#include "kilopost/traffic/stepper.hpp"

namespace kilopost {

struct DomainTimes {
  double stepping = 0;
  double ghosts = 0;
  double waiting = 0;
};

/// Between calls the blocks hold only their own vehicles.
class RankDomain {
 public:
  /// The blocks start empty: fill them, then call `publish`.
  RankDomain(const RunConstants& run, Partition partition, const World& world, Step now);

  void publish();
  /// There is a thread for each stepper. The times are those of the main thread.
  void advance(Step from, Step to, std::vector<Stepper>& steppers, DomainTimes& times);

  [[nodiscard]] const Partition& partition() const { return partition_; }
  std::vector<Block> blocks;

 private:
  /// Each thread starts on the same blocks every time, for its cache, and then helps the others.
  struct alignas(64) Share {
    std::array<std::atomic<std::size_t>, 2> next{1, 1};  // place in the order, by turn
    std::vector<std::size_t> order;  // the interior, then those that wait for another rank
  };

  void share_out(std::size_t threads);
  void run_epoch(std::size_t thread, Step from, Step to, std::size_t turn, Stepper& stepper,
                 DomainTimes& times);
  void advance_block(std::size_t index, Step from, Step to, std::size_t turn, Stepper& stepper,
                     DomainTimes& times);

  Partition partition_;
  Ghosts ghosts_;
  std::size_t turn_ = 0;
  std::vector<Share> shares_;
  std::atomic<Step> exchanged_ = -1;  // the step for which other ranks' ghosts have come
  std::atomic<bool> failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace kilopost
