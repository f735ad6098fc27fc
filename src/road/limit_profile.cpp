#include "kilopost/road/limit_profile.hpp"

#include <algorithm>
#include <set>
#include <tuple>

#include "kilopost/models/math.hpp"

namespace kilopost {

LimitProfile::LimitProfile(std::span<const SpeedLimit> limits, Step step) {
  std::vector<std::tuple<Ticks, bool, double>> signs;  // position, whether it lifts, speed
  for (const SpeedLimit& limit : limits) {
    if (!limit.window.contains(step)) continue;
    signs.emplace_back(limit.place.from, false, limit.speed);
    signs.emplace_back(limit.place.to, true, limit.speed);
  }
  std::sort(signs.begin(), signs.end());
  std::multiset<double> in_force{infinity};
  for (const auto& [position, lifts, speed] : signs) {
    if (lifts) {
      in_force.erase(in_force.find(speed));
    } else {
      in_force.insert(speed);
    }
    changes_.push_back({position, *in_force.begin()});
  }
}

double LimitProfile::at(Ticks position) const {
  const auto next = std::partition_point(changes_.begin(), changes_.end(),
                                         [&](const Change& one) { return one.at <= position; });
  return next == changes_.begin() ? infinity : std::prev(next)->speed;
}

}  // namespace kilopost
