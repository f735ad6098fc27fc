// Where a driver must be on which track: at the exit that it has chosen, or in its goal lane at the
// road's end.
#pragma once

#include "rule.hpp"

namespace kilopost {

struct Goals : Rule {
  static constexpr std::string_view name = "goals";
  static constexpr int revision = 2;

  int goal_at = no_column;      // or far_away
  int goal_track = no_column;   // the slowest that will do
  int more_tracks = no_column;  // beside it, where some exit has several lanes

  explicit Goals(Declarations& declare);
  void start(const Moment& now, Origin /*origin*/, Row row) const { choose(now, row); }

  /// Sets the goal afresh, from the exits in sight and the goal lane.
  void choose(const Moment& now, Row row) const;
  /// Decides whether to leave by the ramp, which lies at `at`, unless bound for a nearer one.
  void consider_exit(const Moment& now, std::size_t ramp, Ticks at, Row row) const;
  [[nodiscard]] bool will_do(ConstRow row, int track) const {
    return track >= row[goal_track] &&
           track <= row[goal_track] + (more_tracks == no_column ? 0 : row[more_tracks]);
  }
  /// Whether the vehicle, if it is on this track, will have left the road by that place.
  [[nodiscard]] bool leaves_by(ConstRow row, int track, Ticks place) const {
    return in_use && row[goal_at] <= place && will_do(row, track);
  }
  /// Of a vehicle that leaves the road on this track.
  [[nodiscard]] bool misses_goal_lane(const Geometry& geometry, ConstRow row, int track) const;

 private:
  void set(const Stretch& goal, Row row) const;

  std::vector<double> strides_;  // for each exit, with even shares
};

}  // namespace kilopost
