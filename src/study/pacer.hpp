// Cuts a run into chunks of steps, between which the ranks take their decisions together.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "kilopost/domain/simulation.hpp"
#include "kilopost/parallel/machine.hpp"

namespace kilopost {

/// Every rank sees the same times, those of the slowest, and so comes to the same decisions.
class Pacer {
 public:
  /// Short enough to checkpoint in the second that mpirun allows after SIGTERM.
  static constexpr double usual_chunk_s = 0.25;

  Pacer(World world, double origin_s, double chunk_s = usual_chunk_s)
      : world_(std::move(world)), origin_s_(origin_s), aim_s_(chunk_s) {}

  /// Advances by one chunk, but not beyond `last`. Chunks are powers of two and end on multiples of
  /// their length, so that repeats of a run are mostly cut alike.
  void advance(Simulation& simulation, Step last, Recorder& recorder) {
    taken_ = std::min(length() - simulation.step() % length(), last - simulation.step());
    const double begun_s = wall_seconds();
    simulation.advance_to(simulation.step() + taken_, recorder);
    chunk_s_ = wall_seconds() - begun_s;
  }

  /// Brings the times up to date, and tells whether any rank wants to stop. Collective.
  bool agree(bool wants_stop) {
    constexpr double tick_s = 1e-6;
    std::array<std::int64_t, 3> largest = {wants_stop ? 1 : 0, std::llround(chunk_s_ / tick_s),
                                           std::llround((wall_seconds() - origin_s_) / tick_s)};
    world_.max(largest);
    chunk_s_ = static_cast<double>(largest[1]) * tick_s;
    elapsed_s_ = static_cast<double>(largest[2]) * tick_s;
    if (const Step taken = std::exchange(taken_, 0); taken > 0) {
      // Steps grow dearer as a road fills, so chunks may not grow as fast as the last one suggests.
      const double fitting = static_cast<double>(taken) * aim_s_ / (chunk_s_ + tick_s);
      steps_ = std::clamp<Step>(std::llround(fitting), 1, 4 * length());
    }
    return largest[0] != 0;
  }

  [[nodiscard]] double elapsed_s() const { return elapsed_s_; }
  [[nodiscard]] double next_chunk_s() const { return std::max(aim_s_, chunk_s_); }

 private:
  [[nodiscard]] Step length() const {
    return static_cast<Step>(std::bit_floor(static_cast<std::uint64_t>(steps_)));
  }

  World world_;
  double origin_s_;
  double aim_s_;
  Step steps_ = 1;
  Step taken_ = 0;  // since the last agreement
  double chunk_s_ = 0;
  double elapsed_s_ = 0;
};

}  // namespace kilopost
