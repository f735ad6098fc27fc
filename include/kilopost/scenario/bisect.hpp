// std::partition_point over the integers. Clang 14 cannot compile libstdc++'s views::iota.
#pragma once

#include <cstdint>

namespace kilopost {

/// The first of 0..count for which the test fails, where it holds for all before.
std::int64_t first_failing(std::int64_t count, auto holds) {
  std::int64_t low = 0;
  while (low < count) {
    const std::int64_t middle = low + (count - low) / 2;
    if (holds(middle)) {
      low = middle + 1;
    } else {
      count = middle;
    }
  }
  return low;
}

}  // namespace kilopost
