// The speed limit along a stretch at one step. Where several overlap, the lowest holds, and
// their factors multiply.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "kilopost/models/math.hpp"
#include "kilopost/road/geometry.hpp"

namespace kilopost {

/// What holds from a place up to the next sign.
struct SpeedSign {
  Ticks at = -far_away;
  double limit = infinity;
  double factor = 1;
  /// The limits that only a share of the drivers heed, each with that share.
  std::vector<std::pair<double, double>> partly_heeded = {};
};

class LimitProfile {
 public:
  LimitProfile() = default;
  LimitProfile(std::span<const SpeedLimit> limits, Step step);

  /// The sign that holds there, and all beyond it.
  [[nodiscard]] std::span<const SpeedSign> from(Ticks position) const;

 private:
  std::vector<SpeedSign> signs_ = std::vector<SpeedSign>(1);
};

}  // namespace kilopost
