#include "rank_reports.hpp"

#include <array>
#include <cmath>

#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/machine.hpp"

namespace kilopost {

std::vector<PhaseSpread> spread_over_ranks(const World& world, const std::vector<PhaseTime>& own) {
  constexpr double ticks_per_s = 1e6;
  std::vector<std::int64_t> sums;
  std::vector<std::int64_t> extremes;  // the negative of the least, and the most
  for (const PhaseTime& phase : own) {
    sums.push_back(std::llround(phase.seconds * ticks_per_s));
    extremes.insert(extremes.end(), {-sums.back(), sums.back()});
  }
  world.sum(sums);
  world.max(extremes);
  const auto seconds = [&](std::int64_t ticks, int ranks) {
    return static_cast<double>(ticks) / ranks / ticks_per_s;
  };
  std::vector<PhaseSpread> phases;
  for (std::size_t i = 0; i < own.size(); ++i) {
    phases.push_back({std::string(own[i].name), seconds(-extremes[2 * i], 1),
                      seconds(sums[i], world.size()), seconds(extremes[2 * i + 1], 1)});
  }
  return phases;
}

std::vector<RankReport> gather_ranks(const World& world, const Domain& domain) {
  const std::array own = {domain.from_m, domain.to_m, static_cast<double>(domain.vehicles),
                          static_cast<double>(domain.blocks),
                          static_cast<double>(peak_memory_bytes())};
  const std::vector<double> all = gather(world, own);
  std::vector<RankReport> ranks;
  for (std::size_t at = 0; at < all.size(); at += own.size()) {
    ranks.push_back({all[at], all[at + 1], std::llround(all[at + 2]), std::llround(all[at + 3]),
                     std::llround(all[at + 4])});
  }
  return ranks;
}

}  // namespace kilopost
