// Deciding when the cuts between ranks should move, and where to.
#pragma once

#include <optional>

#include "rank_domain.hpp"

namespace kilopost {

/// All calls are collective, and every rank comes to the same decision.
class Balancer {
 public:
  Balancer(const RunConstants& run, World world, const EngineOptions& options);

  [[nodiscard]] Step next_check(Step now) const { return (now / interval_ + 1) * interval_; }
  /// The load to partition by, if a new partition is worth its cost.
  std::optional<Load> check(RankDomain& domain, Step now);
  /// How long it took to build the present partition.
  void note_cost(double seconds) { cost_ = seconds; }

 private:
  [[nodiscard]] Load measured_load(const RankDomain& domain) const;

  const RunConstants& run_;
  World world_;
  bool forced_;
  Step interval_;
  double cost_ = 0;
  double lost_ = 0;  // seconds by which the slowest rank has held the others up
};

/// The load of vehicles that are in a table, split over the ranks anywhere.
Load load_of(const RunConstants& run, const World& world, const StateTable& vehicles);

}  // namespace kilopost
