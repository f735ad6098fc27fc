// What the phases of a step hand to one another. None of it outlasts the step.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "kilopost/models/math.hpp"
#include "kilopost/road/lane.hpp"

namespace kilopost {

/// A word for each vehicle, at the indices of its lane.
struct LaneArrays : PerTrack<std::vector<Word>> {
  explicit LaneArrays(int tracks) : PerTrack(tracks) {}
};

/// The accelerations that the drivers ask for.
struct Commands : LaneArrays {
  using LaneArrays::LaneArrays;

  [[nodiscard]] double of(int track, std::size_t index) const {
    return from_bits((*this)[track][index]);
  }
  void lower(int track, std::size_t index, double most) {
    (*this)[track][index] = to_bits(min(of(track, index), most));
  }
};

/// A vehicle that needs a closer look after it has moved.
struct Event {
  enum Flag : std::uint32_t { may_overlap = 1, close = 2, hard_braking = 4, collided = 8 };
  std::uint32_t index;
  std::uint32_t flags;
  Ticks from;  // where it began the step
};

struct LaneEvents {
  std::vector<Event> buffer;  // as long as the lane's arrays
  std::size_t count = 0;

  [[nodiscard]] std::span<Event> found() { return {buffer.data(), count}; }
  [[nodiscard]] std::span<const Event> found() const { return {buffer.data(), count}; }
};
using Events = PerTrack<LaneEvents>;

/// A lane change that takes effect at the end of a phase. With no side it is one half, vehicle or
/// shadow, of a change that ends.
struct LaneChange {
  int track = 0;
  int side = 0;
  std::size_t index = 0;
  std::size_t leader = 0;  // in the target lane
  double desire = 0;
  bool counted = false;  // by this block
  bool cancelled = false;

  [[nodiscard]] int target() const { return track + side; }
};
using LaneChanges = std::vector<LaneChange>;

inline std::size_t side_index(int side) { return side < 0 ? 0 : 1; }

using Edits = PerTrack<LaneEdits>;

/// Says whether there were any.
inline bool apply_edits(Edits& edits, Lanes& lanes) {
  bool applied = false;
  for (int track = 0; track < lanes.tracks(); ++track) {
    if (edits[track].empty()) continue;
    lanes[track].apply(edits[track]);
    applied = true;
  }
  return applied;
}

}  // namespace kilopost
