// The whole road in ticks. Lanes are renumbered where one is added or dropped, so the engine
// works with tracks: a track is one lateral place, counted from the slow side, for the whole road.
// A merge lane lies on the track beside the slowest lane, or the fastest.
#pragma once

#include <cstddef>
#include <vector>

#include "kilopost/road/scale.hpp"

namespace kilopost {

inline constexpr int max_tracks = 2 * max_lanes + 1;

/// The tracks that are lanes of the carriageway, from here to the next stretch.
struct Stretch {
  Ticks from = 0;
  int slowest = 0;
  int lanes = 1;
  int shoulders = 0;  // of the slowest lanes; they do not count toward a class's max_lane

  [[nodiscard]] bool has(int track) const { return track >= slowest && track < slowest + lanes; }
};

struct Window {
  Step begin = 0;
  Step end = never;

  [[nodiscard]] bool contains(Step step) const { return begin <= step && step < end; }
  [[nodiscard]] bool switches_at(Step step) const { return begin == step || end == step; }
};

/// A place where a track cannot be driven on: its end, or a closure.
struct Obstacle {
  enum class Kind : std::uint8_t { lane_end, merge_end, closure };
  Interval place;
  int track = 0;
  Kind kind = Kind::lane_end;
  Window window;
};

struct MergeLane : Interval {
  int track = 0;
};

struct SpeedLimit {
  Interval place;
  double speed = 0;  // infinite where there is only a factor
  Window window;
  double factor = 1;  // on the desired speed
  double compliance = 1;
};

/// A stretch that changes how drivers follow, or which lanes they use.
struct Zone {
  Interval place;
  Window window;
  double time_gap_factor = 1;
  bool lane_changes = true;
  std::uint32_t tracks = 0;       // a bit for each that is barred,
  std::vector<bool> barred = {};  // to these classes

  [[nodiscard]] bool bars(std::size_t vehicle_class, int track) const {
    return (tracks >> track & 1U) != 0 && barred[vehicle_class];
  }
};

struct GradeSegment {
  Ticks from = 0;
  double grade = 0;
  double slope = 0;  // per metre
};

struct Geometry {
  explicit Geometry(const Road& road);

  /// The place on a ring that a position beyond its ends stands for.
  [[nodiscard]] Ticks wrap(Ticks position) const;
  [[nodiscard]] const Stretch& stretch_at(Ticks position) const;
  /// A merge lane is lane 0, on either side.
  [[nodiscard]] int lane_number(int track, Ticks position) const;
  [[nodiscard]] int track_of(int lane, Ticks position) const;
  [[nodiscard]] bool has_merge_lane_at(Ticks position) const;
  [[nodiscard]] std::size_t grade_segment_at(Ticks position) const;
  /// The tracks that are lanes from end to end.
  [[nodiscard]] Stretch through_lanes() const;
  [[nodiscard]] double lane_metres() const;

  /// Calls `visit(shift)` for each copy of the road, shifted by whole laps, that meets the range.
  void for_each_lap(Interval range, auto&& visit) const {
    if (!ring) return visit(Ticks{0});
    for (Ticks shift = range.from - wrap(range.from); extent.from + shift < range.to;
         shift += extent.length()) {
      visit(shift);
    }
  }

  Scale scale;
  Interval extent;
  bool ring;
  int tracks = 1;
  std::vector<Stretch> stretches;
  std::vector<MergeLane> merge_lanes;
  std::vector<Stretch> entries;     // the place and tracks of each on-ramp
  std::vector<Stretch> exits;       // and of each off-ramp
  std::vector<Obstacle> obstacles;  // by position
  std::vector<SpeedLimit> limits;
  std::vector<Zone> zones;
  std::vector<GradeSegment> grades;  // the first starts with the road
};

}  // namespace kilopost
