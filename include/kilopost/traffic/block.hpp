// A block is a stretch of road that advances on its own. Beside its own vehicles it holds ghosts:
// whole copies of those near its ends, which it advances too. The outermost ghosts go wrong for
// want of neighbours, but the error travels at most a Reach in a step, so it cannot arrive before
// the next exchange replaces them. A ghost that drives in becomes the block's own: migration.
#pragma once

#include <array>
#include <vector>

#include "kilopost/measure/loops.hpp"
#include "kilopost/road/lane.hpp"
#include "kilopost/traffic/entry_queue.hpp"
#include "kilopost/traffic/run_constants.hpp"

namespace kilopost {

/// What measures the traffic at fixed places.
struct Instruments {
  Loops loops;
  Field field;
};

struct Block {
  /// Its ghosts last for `steps` steps. It starts empty, at step `now`.
  Block(const RunConstants& run, Interval stretch, Step steps, Step now);

  /// After the road has changed, between steps. Its vehicles learn of that in the next.
  void resurvey(const RunConstants& run, Step steps, Step now);

  Interval own;
  Lanes lanes;
  std::vector<EntryQueue> queues;
  Instruments instruments;
  Surroundings around;
  double seconds = 0;  // recently spent on it
};

/// Calls `visit(track, index)` for each row, by position and then by track.
void in_position_order(const Lanes& lanes, auto&& visit) {
  std::array<std::size_t, max_tracks> indices{};
  const auto next = [&](int track) -> std::size_t& {
    return indices[static_cast<std::size_t>(track)];
  };
  std::size_t left = 0;
  for (int track = 0; track < lanes.tracks(); ++track) {
    next(track) = lanes[track].first();
    left += lanes[track].size();
  }
  for (; left > 0; --left) {
    int rearmost = 0;
    for (int track = 1; track < lanes.tracks(); ++track) {
      if (lanes[track].position(next(track)) < lanes[rearmost].position(next(rearmost))) {
        rearmost = track;
      }
    }
    visit(rearmost, next(rearmost)++);
  }
}

}  // namespace kilopost
