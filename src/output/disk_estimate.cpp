#include "kilopost/output/disk_estimate.hpp"

#include <algorithm>
#include <cmath>

#include "kilopost/measure/records.hpp"

namespace kilopost {

std::int64_t estimate_disk_bytes(const Scenario& scenario, std::int64_t vehicles) {
  // Typical lengths of a row of text.
  constexpr double detector_row = 85;
  constexpr double trip_row = 95;
  constexpr double short_row = 35;
  constexpr double state_row = 50;
  constexpr double usual_speed = 25;  // m/s

  const auto steps = static_cast<double>(scenario.time.duration);
  const auto bins = [&](Step period) { return std::ceil(steps / static_cast<double>(period)); };
  const auto on_road = static_cast<double>(vehicles);
  const Road& road = scenario.road;
  const Output& output = scenario.output;
  double bytes = 10e3 + (output.final_state ? state_row * on_road : 0);
  const auto loop_bytes = [&](Step period) {
    return detector_row * (road.lanes + 1) * bins(period);
  };
  for (const Detector& detector : scenario.detectors.named) bytes += loop_bytes(detector.period);
  for (const DetectorSeries& series : scenario.detectors.series) {
    bytes += static_cast<double>(series.size()) * loop_bytes(series.period);
  }
  const double passing = on_road * usual_speed * steps * scenario.time.step / road.length;
  if (output.trips && !road.is_ring()) bytes += trip_row * passing;
  bytes += short_row * passing * static_cast<double>(output.travel_times.size());
  if (output.queue_period != never) {
    bytes += short_row * bins(output.queue_period) * static_cast<double>(1 + road.on_ramps.size());
  }
  // An HDF5 table and its spool exist side by side for a moment.
  if (const auto& field = output.field) {
    bytes += 2.0 * sizeof(FieldRow) * std::ceil(road.length / field->dx) * bins(field->dt);
  }
  if (const auto& traced = output.trajectories) {
    const Step span =
        std::max<Step>(0, std::min(traced->end, scenario.time.duration) - traced->begin);
    const Step samples = span / traced->every + 1;
    const double share = traced->sample * (traced->to - traced->from) / road.length;
    bytes += 2.0 * sizeof(VehicleRow) * on_road * share * static_cast<double>(samples);
  }
  return static_cast<std::int64_t>(std::min(bytes, 9e18));
}

}  // namespace kilopost
