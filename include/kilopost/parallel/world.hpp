// The ranks that run one simulation, and their collective operations.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace kilopost {

struct Communicator;  // wraps MPI's; complete only inside src/parallel

/// Every operation is collective: all ranks call it, in the same order, from their main thread.
class World {
 public:
  /// One rank on its own. It never calls MPI, so any thread may use one.
  World() = default;
  explicit World(std::shared_ptr<const Communicator> communicator);

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }
  /// Null for a rank on its own.
  [[nodiscard]] const Communicator* communicator() const { return communicator_.get(); }

  /// Replaces each value by its sum over the ranks.
  void sum(std::span<std::int64_t> values) const;
  /// The same, with the result on the root alone.
  void sum_to_root(std::span<std::int64_t> values) const;
  /// Replaces each value by its sum over the lower ranks.
  void sum_before(std::span<std::int64_t> values) const;
  /// Replaces each value by the largest on any rank.
  void max(std::span<std::int64_t> values) const;
  /// Replaces each value by the largest on this rank or a lower one.
  void max_so_far(std::span<std::int64_t> values) const;

 private:
  std::shared_ptr<const Communicator> communicator_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace kilopost
