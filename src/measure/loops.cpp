#include "kilopost/measure/loops.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "kilopost/measure/totals.hpp"

namespace kilopost {
namespace {

/// The sums of one lane. Density is the time covered over the vehicle's length: that equals flow
/// over harmonic speed in moving traffic, and still counts a vehicle that stands on the loop.
enum Sum : std::uint8_t { passed, speed_sum, pace_sum, covered, covered_per_metre, sums_per_lane };
constexpr std::array sum_names{"passed", "speed_sum", "pace_sum", "covered", "covered_per_metre"};
static_assert(sum_names.size() == sums_per_lane);
constexpr double finer = 0x1p10;      // extra resolution for the sums of reciprocals
constexpr double least_speed = 1e-3;  // m/s, which keeps the sum of paces finite

Detectors::Before before(const Geometry& geometry, Ticks place) {
  return [&geometry, place](double at) { return geometry.scale.position(at) < place; };
}

}  // namespace

Loops::Loops(const Scenario& scenario, const Geometry& geometry, Interval own)
    : scenario_(&scenario),
      geometry_(&geometry),
      first_(scenario.detectors.count_before(before(geometry, own.from))),
      detectors_(scenario.detectors.between(
          before(geometry, own.from),
          before(geometry, own.to == geometry.extent.to ? far_away : own.to))),
      sums_(size() * width(geometry)) {}

void Loops::add_marks(Interval range, std::vector<Mark>& marks) const {
  const Detectors& all = scenario_->detectors;
  geometry_->for_each_lap(range, [&](Ticks shift) {
    const Detectors::Before from = before(*geometry_, range.from - shift);
    std::size_t index = all.count_before(from);
    for (const Detector& detector : all.between(from, before(*geometry_, range.to - shift))) {
      const bool own = shift == 0 && index >= first_ && index < first_ + size();
      marks.push_back({geometry_->scale.position(detector.at) + shift,
                       own ? static_cast<std::int32_t>(index - first_) : Mark::foreign,
                       Mark::Kind::detector});
      ++index;
    }
  });
}

void Loops::count(std::size_t place, int track, double speed) {
  std::int64_t* lane = &sums(place)[static_cast<std::size_t>(track) * sums_per_lane];
  lane[passed] += 1;
  lane[speed_sum] += fine(speed);
  lane[pace_sum] += fine(finer / std::max(speed, least_speed));
}

void Loops::cover(std::size_t place, int track, double steps, double length) {
  std::int64_t* lane = &sums(place)[static_cast<std::size_t>(track) * sums_per_lane];
  lane[covered] += fine(steps);
  lane[covered_per_metre] += fine(finer * steps / length);
}

std::span<std::int64_t> Loops::sums(std::size_t place) {
  return std::span(sums_).subspan(place * width(*geometry_), width(*geometry_));
}

std::span<const std::int64_t> Loops::sums(std::size_t place) const {
  return std::span(sums_).subspan(place * width(*geometry_), width(*geometry_));
}

std::size_t Loops::width(const Geometry& geometry) {
  return static_cast<std::size_t>(geometry.tracks) * sums_per_lane;
}

std::vector<Column> Loops::columns(const Geometry& geometry) {
  std::vector<Column> columns;
  for (int track = 0; track < geometry.tracks; ++track) {
    for (const char* name : sum_names) columns.push_back({name});
  }
  return columns;
}

std::int64_t Loops::vehicles_in(std::span<const std::int64_t> sums) {
  std::int64_t vehicles = 0;
  for (std::size_t i = passed; i < sums.size(); i += sums_per_lane) vehicles += sums[i];
  return vehicles;
}

void append_detector_rows(const Scenario& scenario, const Geometry& geometry,
                          const Detector& detector, std::span<const std::int64_t> sums, Step begin,
                          Step end, std::vector<DetectorRow>& rows) {
  const double dt = scenario.time.step;
  const auto steps = static_cast<double>(end - begin);
  const auto add_row = [&](int lane, const std::int64_t* sum, int lanes) {
    const auto vehicles = static_cast<double>(sum[passed]);
    const auto mean = [&](Sum which) {
      return vehicles > 0 ? static_cast<double>(sum[which]) / fine_units / vehicles
                          : std::numeric_limits<double>::quiet_NaN();
    };
    const auto over_time = [&](Sum which) {
      return static_cast<double>(sum[which]) / fine_units / steps;
    };
    rows.push_back({&detector, lane, static_cast<double>(begin) * dt, static_cast<double>(end) * dt,
                    sum[passed], vehicles * 3600 / (steps * dt),
                    std::min(over_time(covered) / lanes, 1.0), 3.6 * mean(speed_sum),
                    3.6 * finer / mean(pace_sum), 1000 * over_time(covered_per_metre) / finer});
  };

  const Ticks position = geometry.scale.position(detector.at);
  const Stretch& stretch = geometry.stretch_at(position);
  const int first_lane = geometry.has_merge_lane_at(position) ? 0 : 1;
  std::array<std::int64_t, sums_per_lane> all{};
  for (std::size_t i = 0; i < sums.size(); ++i) all[i % sums_per_lane] += sums[i];
  for (int lane = first_lane; lane <= stretch.lanes; ++lane) {
    add_row(lane,
            &sums[static_cast<std::size_t>(geometry.track_of(lane, position)) * sums_per_lane], 1);
  }
  add_row(all_lanes, all.data(), stretch.lanes + 1 - first_lane);
}

}  // namespace kilopost
