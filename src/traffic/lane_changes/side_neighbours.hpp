// Who is beside whom, at the start of a step.
#pragma once

#include <array>

#include "moment.hpp"
#include "scratch.hpp"

namespace kilopost {

class SideNeighbours {
 public:
  /// Both by side_index.
  struct Track {
    std::array<std::vector<Word>, 2> leaders;  // of each vehicle, in the lane on that side
    std::array<std::vector<std::uint32_t>, 2> signalling;  // ended by a sentinel's index
  };

  explicit SideNeighbours(int tracks) : of(tracks) {}

  void fit(int track, std::size_t size);
  [[nodiscard]] std::size_t leader(int track, std::size_t index, int side) const {
    return static_cast<std::size_t>(of[track].leaders[side_index(side)][index]);
  }
  /// The vehicles whose word in the column, masked, has the value. Good until the next call.
  std::span<const std::uint32_t> find_equal(const Moment& now, const Lane& lane, int column,
                                            Word mask, Word value);

  PerTrack<Track> of;

 private:
  std::vector<std::uint32_t> found_;
};

void find_side_neighbours(const Moment& now, const Lanes& lanes, SideNeighbours& neighbours);

}  // namespace kilopost
