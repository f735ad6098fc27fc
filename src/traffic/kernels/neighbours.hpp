// Finding vehicles: those beside each vehicle, and those with a given value.
#pragma once

#include "vehicles.hpp"

namespace kilopost::KILOPOST_WIDTH {

/// Both lanes are sorted, so one pass serves: each vector counts the other lane's vehicles that
/// are not ahead of it, starting from where the last one stopped. A pack's vectors take a part of
/// the lane each, since one cannot start before the one behind it has finished.
[[gnu::flatten]] inline void merge(ConstLaneView lane, ConstLaneView other, Word* ahead) {
  constexpr std::size_t batch = vector_width + vector_width / 2;
  if (lane.first == lane.end) return;
  const Ticks* others = other.words;
  const auto position_near = [&](std::size_t index) {
    return lane.words[index < lane.first ? lane.first : lesser(index, lane.end - 1)];
  };
  const std::size_t first = first_vector(lane);
  const std::size_t part = (lane.end - first + width - 1) / width * vector_width;
  Cursors start{};
  for (std::size_t vector = 0; vector < vectors; ++vector) {
    const Ticks rear = position_near(first + vector * part);
    start[vector] = other.first;
    for (std::size_t count = other.end - other.first; count > 0; count /= 2) {
      const std::size_t half = (count + 1) / 2;
      start[vector] += others[start[vector] + half - 1] <= rear ? half : 0;
    }
  }
  for (std::size_t i = first; i < first + part; i += vector_width) {
    const auto index = [&](std::size_t vector) { return i + vector * part; };
    const Whole past =
        load_each([&](std::size_t vector) { return lane.words + index(vector); }) + 1;
    Whole leader = per_vector([&](std::size_t vector) { return static_cast<Word>(start[vector]); });
    for (bool more = true; more;) {
#pragma GCC unroll 12
      for (std::size_t n = 0; n < batch; ++n) {
        const Whole position =
            per_vector([&](std::size_t vector) { return others[start[vector] + n]; });
        leader = select(position < past, leader + 1, leader);
      }
      more = false;
      for (std::size_t vector = 0; vector < vectors; ++vector) {
        start[vector] = lesser(start[vector] + batch, other.end);
        more =
            more || (start[vector] < other.end &&
                     others[start[vector] - 1] <= position_near(index(vector) + vector_width - 1));
      }
    }
    store_each(min(leader, Whole(static_cast<Word>(other.end))),
               [&](std::size_t vector) { return ahead + index(vector); });
    for (std::size_t vector = 0; vector < vectors; ++vector) {
      start[vector] = static_cast<std::size_t>(ahead[index(vector) + vector_width - 1]);
    }
  }
  // Sentinels share their neighbour's leader, or a short lane's packs would span all of a long one.
  for (std::size_t i = lane.end; i < first + vectors * part; ++i) ahead[i] = ahead[lane.end - 1];
}

inline std::size_t find_equal(ConstLaneView lane, int column, Word mask, Word value,
                              std::uint32_t* indices) {
  const Word* words = lane.words + static_cast<std::size_t>(column) * lane.stride;
  std::size_t found = 0;
  for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
    for_each_set(bits_of((load(words + i) & mask) == value), lane, i,
                 [&](std::size_t n) { indices[found++] = static_cast<std::uint32_t>(i + n); });
  }
  return found;
}

}  // namespace kilopost::KILOPOST_WIDTH
