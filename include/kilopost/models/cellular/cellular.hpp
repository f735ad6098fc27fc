// Cellular models work on whole cells and cells per step. A probability reaches them as a
// word_threshold(), to be compared with a random word.
//
// A following model gives `intended_speed(p, cells)`, where `cells` offers speed(n) and room(n),
// the speed of the n-th leader and the empty cells up to it, and random words. It derives
// `anticipation`: how many leaders' moves it counts on when it is kept from colliding.
// `slow_start_limit(p, cells)` is the part of its rule that still binds one who answers a signal.
#pragma once

#include <cstdint>

#include "kilopost/models/model.hpp"
#include "kilopost/models/random.hpp"

namespace kilopost {

inline constexpr int most_leaders_seen = 8;
inline constexpr std::int64_t no_limit = 100;  // cells/step, the highest max_speed

constexpr Parameter max_speed_parameter(double fallback) {
  return {"max_speed", Unit::cells_per_step, fallback, 1, no_limit, "the highest speed"};
}

}  // namespace kilopost
