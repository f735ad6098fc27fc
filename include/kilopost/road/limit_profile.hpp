// The speed limit along a stretch at one step. Where several overlap, the lowest holds.
#pragma once

#include <span>
#include <vector>

#include "kilopost/road/geometry.hpp"

namespace kilopost {

class LimitProfile {
 public:
  LimitProfile() = default;
  LimitProfile(std::span<const SpeedLimit> limits, Step step);

  /// Infinite where there is none.
  [[nodiscard]] double at(Ticks position) const;

 private:
  struct Change {
    Ticks at;
    double speed;  // from here on
  };
  std::vector<Change> changes_;
};

}  // namespace kilopost
