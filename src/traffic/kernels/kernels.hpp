// The loops over a lane. One source is compiled for each vector width, and all give the same bits.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "moment.hpp"
#include "scratch.hpp"

namespace kilopost {

/// Where a cellular lane keeps one draw for the four steps that it serves: two arrays.
struct KeptDraws {
  Word* words;
  bool valid;
};

struct WishEvent {
  std::uint32_t index;
  std::int8_t side;
  bool safe;
  bool synchronises;
  bool signals;
  double desire;
};

/// A track and the two beside it. Arrays are indexed by side + 1; a missing track has no words.
struct Neighbourhood {
  struct Track {
    ConstLaneView lane;
    const Word* acceleration = nullptr;
    const Word* ahead = nullptr;  // for each vehicle of the middle track, its leader in this one
    const Interval* barred = nullptr;
    // The vehicles beyond this track that signal into it, ended by a sentinel's index.
    ConstLaneView beyond;
    const std::uint32_t* signalling = nullptr;
  };
  int track = 0;
  std::array<Track, 3> tracks;
  const RouteNeed* needs = nullptr;
  const RouteNeed* needs_end = nullptr;
};

/// Those that find vehicles write them to the last argument, in order, and return their number.
struct Kernels {
  /// What each vehicle's following model commands.
  void (*follow)(const StepInfo&, LaneView, Word* acceleration);
  /// For each vehicle, the first of the other lane whose front is ahead of its own.
  void (*merge)(ConstLaneView, ConstLaneView other, Word* ahead);
  std::size_t (*find_equal)(ConstLaneView, int column, Word mask, Word value, std::uint32_t*);
  /// Once for each lane-change model, so the wishes are in order only within a model.
  std::size_t (*wish)(const StepInfo&, const Neighbourhood&, LaneView middle, WishEvent*);
  /// Moves the vehicles. Without commands it works them out in the same pass.
  std::size_t (*drive)(const StepInfo&, LaneView, const Word* commands, Event*);

  /// The speed that each cellular vehicle would take if it could not collide.
  void (*intend)(const StepInfo&, ConstLaneView, KeptDraws, Word* speeds);
  /// Moves cellular vehicles. Without speeds it works them out in the same pass, which is
  /// possible only where no one anticipates. `room` is scratch.
  std::size_t (*hop)(const StepInfo&, LaneView, KeptDraws, const Word* speeds, Word* room, Event*);
};

const Kernels& kernels_for(Simd simd);

namespace scalar {
const Kernels& kernels();
}
namespace avx2 {
const Kernels& kernels();
}
namespace avx512 {
const Kernels& kernels();
}

}  // namespace kilopost
