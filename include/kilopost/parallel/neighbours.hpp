// Non-blocking messages between neighbouring domains.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// Messages from one rank to another are received in the order sent. Main thread only.
class Neighbours {
 public:
  explicit Neighbours(World world);
  Neighbours(const Neighbours&) = delete;
  Neighbours& operator=(const Neighbours&) = delete;
  ~Neighbours();

  /// Returns at once. The words must stay as they are until `finish_sending`.
  void begin_sending(int rank, std::span<const std::int64_t> words);
  /// Waits for the rank's next message, whatever its length.
  void receive(int rank, std::vector<std::int64_t>& words);
  void finish_sending();

  /// Tells the words to ranks that do the same with this one, and returns the words of each.
  std::vector<std::vector<std::int64_t>> exchange(std::span<const int> ranks,
                                                  std::span<const std::int64_t> words);

 private:
  struct Requests;
  World world_;
  std::unique_ptr<Requests> requests_;
};

}  // namespace kilopost
