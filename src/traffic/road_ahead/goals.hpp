// Where a driver must be on which track: at the exit that it has chosen, or in its goal lane at the
// road's end.
#pragma once

#include "rule.hpp"

namespace kilopost {

struct Goals : Rule {
  static constexpr std::string_view name = "goals";
  static constexpr int revision = 1;

  int goal_at = no_column;  // or far_away
  int goal_track = no_column;

  explicit Goals(Declarations& declare);
  void start(const Moment& now, Origin /*origin*/, Row row) const { choose(now, row); }

  /// Sets the goal afresh, from the exits in sight and the goal lane.
  void choose(const Moment& now, Row row) const;
  /// Decides whether to leave by the ramp, which lies at `at`, unless bound for a nearer one.
  void consider_exit(const Moment& now, std::size_t ramp, Ticks at, Row row) const;
  /// Of a vehicle that leaves the road on this track.
  [[nodiscard]] bool misses_goal_lane(const Geometry& geometry, ConstRow row, int track) const;
};

}  // namespace kilopost
