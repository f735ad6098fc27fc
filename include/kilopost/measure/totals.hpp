// Sums over the whole road. All are integers, so that the order of adding does not matter.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kilopost/measure/account.hpp"
#include "kilopost/measure/records.hpp"
#include "kilopost/road/columns.hpp"
#include "kilopost/road/geometry.hpp"

namespace kilopost {

/// Fractions are summed in units of 2^-20: of a step, of a metre per second.
inline constexpr double fine_units = 0x1p20;
inline std::int64_t fine(double value) {
  return static_cast<std::int64_t>(value * fine_units + std::copysign(0.5, value));
}

/// What is counted for each class. Edie's sums and `updates` take a vehicle's clock and position
/// off when it appears and add them when it leaves, so the steps between cost nothing.
/// Each has a name in totals.cpp, under which checkpoints hold it.
enum class Count : std::uint8_t {
  initial,
  demanded,
  entered,
  exited,
  on_road,
  updates,
  collisions,
  lane_changes,
  missed_exits,
  // The rest start with the end of the warm-up.
  fine_steps,
  coarse_distance,
  outflow,
  trips,
  trip_fine_steps,
  trip_fine_deficit,
  missed_goal_lanes,
  wishes,
  wishes_met,
  close_steps,
  hard_brakings,
  hard_braking_steps,
  kinds_of_count
};

/// Of a ramp's queue, in fine metres for each of its lanes.
enum class QueueSum : std::uint8_t { over_steps, longest, kinds_of_sum };

/// Of a timed stretch. The bins of its histogram follow these.
enum class TimingSum : std::uint8_t { vehicles, unfinished, fine_seconds, kinds_of_sum };

class Totals {
 public:
  __extension__ using Wide = __int128;

  struct Shape {
    std::size_t classes = 1;
    int fastest = -1;  // the highest cellular speed whose answers to signals are counted
    std::size_t on_ramps = 0;
    std::size_t off_ramps = 0;
    std::size_t timed_stretches = 0;
  };
  /// The column that checkpoints from before the accounts lack.
  static constexpr std::string_view first_account = account_items[0].name;

  explicit Totals(const Shape& shape);

  Wide& operator()(std::size_t vehicle_class, Count count) {
    return sums_[vehicle_class * counts + static_cast<std::size_t>(count)];
  }
  Wide& cut_ins(std::size_t suffered_by, std::size_t made_by) {
    return sums_[cut_ins_ + shape_.classes * suffered_by + made_by];
  }
  /// How often a follower went from one speed to the other on seeing a signal.
  Wide& responses(std::int64_t speed, std::int64_t next_speed) {
    return sums_[responses_ + static_cast<std::size_t>(speed * (fastest() + 1) + next_speed)];
  }
  /// The on-ramps come first, then the off-ramps.
  Wide& queue(std::size_t ramp, QueueSum sum) {
    return sums_[queues_ + ramp * queue_sums + static_cast<std::size_t>(sum)];
  }
  [[nodiscard]] int fastest() const { return shape_.fastest; }

  /// Adds the account to those of its class and its origin (+1), or takes it off (-1).
  void post(std::size_t vehicle_class, std::int64_t origin, const Account& account, int sign = 1);
  /// The groups are the classes, and then the origins.
  [[nodiscard]] Account account(std::size_t first_group, std::size_t end_group) const;
  [[nodiscard]] std::size_t group_of(std::int64_t origin) const {
    return shape_.classes + static_cast<std::size_t>(origin - placed_at_start);
  }

  void add_travel_time(std::size_t stretch, double seconds, bool finished);
  [[nodiscard]] Wide timing(std::size_t stretch, TimingSum sum) const;
  /// The time that this share of the vehicles did not exceed, within 0.2 %.
  [[nodiscard]] double travel_time_quantile(std::size_t stretch, double share) const;

  /// Each sum in parts, small enough to be added over a million ranks.
  [[nodiscard]] std::vector<std::int64_t> limbs() const;
  void add(std::span<const std::int64_t> limbs);
  /// What the limbs are, in their order.
  [[nodiscard]] std::vector<Column> columns() const;

 private:
  static constexpr auto counts = static_cast<std::size_t>(Count::kinds_of_count);
  static constexpr auto queue_sums = static_cast<std::size_t>(QueueSum::kinds_of_sum);
  Shape shape_;
  std::size_t groups_;
  // Where each kind of sum starts.
  std::size_t cut_ins_;
  std::size_t responses_;
  std::size_t queues_;
  std::size_t accounts_;
  std::size_t timings_;
  std::vector<Wide> sums_;
};

/// `passed` has a count for each named detector.
Summary summarise(const Scenario& scenario, const Geometry& geometry, Totals totals,
                  std::span<const std::int64_t> passed, Step end);

}  // namespace kilopost
