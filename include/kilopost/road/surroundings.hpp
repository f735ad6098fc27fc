// The part of the road that one block needs, with a ring unrolled, so that no look-up in a step
// depends on the length of the whole road.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kilopost/road/geometry.hpp"
#include "kilopost/road/limit_profile.hpp"
#include "kilopost/road/timetable.hpp"

namespace kilopost {

/// A position at which something happens to a passing vehicle.
struct Mark {
  /// Marks at one position take effect in this order.
  enum class Kind : std::uint8_t {
    detector,
    field_edge,
    timing_end,
    timing_start,
    grade,
    sign,  // a limit or a zone comes in sight, begins or ends
    obstacle_in_sight,
    exit_in_sight,
    exit,
    road_end,
    horizon,  // the end of what this block knows
  };
  static constexpr std::int32_t foreign = -1;  // a detector or edge that another block measures

  Ticks at = 0;
  std::int32_t index = 0;
  Kind kind = Kind::horizon;
};

/// The lane changes that each track needs before a position; index track + 1.
struct RouteNeed {
  Ticks at = 0;
  std::array<std::uint8_t, max_tracks + 2> changes{};
  std::uint32_t ending = 0;  // a bit for each track that cannot be driven on from here
  bool merge = false;        // it concerns the merge lane alone
};

/// How far before them drivers start to heed things, in metres.
inline constexpr double obstacle_sight_m = 2000;
inline constexpr double exit_sight_m = 4000;
inline constexpr double sign_sight_m = 4000;

class Surroundings {
 public:
  /// Vehicles will be within `range`, and look `route_reach` beyond it for lanes that end.
  /// `marks` are those of the measurements.
  Surroundings(const Geometry& geometry, Interval range, Ticks route_reach, std::vector<Mark> marks,
               Step step);

  /// The first mark beyond the position; at worst the horizon. A horizon at far_away follows it.
  [[nodiscard]] const Mark* first_mark_after(Ticks position) const {
    const Ticks clamped = position < range_.from ? range_.from : position;
    const auto bucket = static_cast<std::size_t>((clamped - range_.from) >> bucket_shift_);
    const Mark* mark = &marks_[buckets_[bucket < buckets_.size() ? bucket : buckets_.size() - 1]];
    while (mark->at <= position) ++mark;
    return mark;
  }

  /// The sign that holds there and all beyond it, at the present step or the next.
  [[nodiscard]] std::span<const SpeedSign> speed_signs(Ticks position, Step step) const {
    return profiles_[step > switched_at_ ? 1 : 0].from(position);
  }
  // These four include all that are in force at the last step, the present one or the next.
  [[nodiscard]] std::span<const Zone> zones() const { return zones_.current(); }
  [[nodiscard]] std::span<const SpeedLimit> limits() const { return limits_.current(); }
  [[nodiscard]] std::span<const Obstacle> obstacles() const { return obstacles_.current(); }
  /// Those that start within the stretch, by position.
  [[nodiscard]] std::span<const Obstacle> obstacles(Interval stretch) const;
  [[nodiscard]] std::span<const RouteNeed> route_needs() const { return needs_; }
  /// Where no one may change onto the track: disjoint, in order, and ended by one at far_away.
  [[nodiscard]] const Interval* barred(int track) const {
    return barred_[static_cast<std::size_t>(track)].data();
  }

  /// The next step at which `switch_to` must be called.
  [[nodiscard]] Step next_switch() const {
    return std::min({limits_.next_switch(), zones_.next_switch(), obstacles_.next_switch()});
  }
  void switch_to(const Geometry& geometry, Step step);

 private:
  void add_marks(const Geometry& geometry, Ticks shift);
  void index_marks();
  void find_needs(const Geometry& geometry, Step step);
  void find_barred(const Geometry& geometry, Step step);

  Interval range_;
  std::vector<Mark> marks_;
  std::vector<std::uint32_t> buckets_;
  int bucket_shift_ = 0;
  Timetable<SpeedLimit> limits_;
  Timetable<Zone> zones_;
  Timetable<Obstacle> obstacles_;
  Step switched_at_ = 0;
  std::array<LimitProfile, 2> profiles_;  // at that step and after it
  std::vector<RouteNeed> needs_;
  std::vector<std::vector<Interval>> barred_;
};

}  // namespace kilopost
