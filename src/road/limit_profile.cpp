#include "kilopost/road/limit_profile.hpp"

#include <functional>
#include <numeric>
#include <set>
#include <tuple>

namespace kilopost {

LimitProfile::LimitProfile(std::span<const SpeedLimit> limits, Step step) {
  std::vector<std::tuple<Ticks, bool, const SpeedLimit*>> ends;  // the bool: whether it lifts
  for (const SpeedLimit& limit : limits) {
    if (!limit.window.contains(step)) continue;
    ends.emplace_back(limit.place.from, false, &limit);
    ends.emplace_back(limit.place.to, true, &limit);
  }
  std::sort(ends.begin(), ends.end());
  std::multiset<double> speeds{infinity};
  std::multiset<double> factors;  // in order, so that every block rounds their product alike
  std::multiset<std::pair<double, double>> partly_heeded;
  for (const auto& [position, lifts, limit] : ends) {
    const auto update = [lifted = lifts](auto& set, auto value) {
      lifted ? set.erase(set.find(value)) : set.insert(value);
    };
    if (limit->compliance < 1) {
      update(partly_heeded, std::pair(limit->speed, limit->compliance));
    } else {
      update(speeds, limit->speed);
    }
    update(factors, limit->factor);
    if (position > signs_.back().at) signs_.emplace_back();
    signs_.back() = {position,
                     *speeds.begin(),
                     std::accumulate(factors.begin(), factors.end(), 1.0, std::multiplies()),
                     {partly_heeded.begin(), partly_heeded.end()}};
  }
}

std::span<const SpeedSign> LimitProfile::from(Ticks position) const {
  const auto next = std::partition_point(
      signs_.begin() + 1, signs_.end(), [&](const SpeedSign& sign) { return sign.at <= position; });
  return {next - 1, signs_.end()};
}

}  // namespace kilopost
