#include "load.hpp"

#include <algorithm>

namespace kilopost {
namespace {

constexpr double lane_capacity = 0.6;  // veh/s

double peak_flow(const Inflow& inflow, int lanes) {
  double peak = inflow.rule == Inflow::Rule::gap ? infinity : 0;
  for (const Curve::Point& point : inflow.flow.points) peak = std::max(peak, point.value);
  return std::min(peak, lane_capacity * lanes);
}

}  // namespace

Load expected_load(const RunConstants& run, int rank, int ranks) {
  const Scenario& scenario = run.scenario;
  const Interval road = run.geometry.extent;
  const std::vector<PlacedVehicle>& listed = scenario.initial.listed;
  Load load;
  load.vehicles = static_cast<double>(scenario.initial.count) + static_cast<double>(listed.size());
  load.per_metre = load.vehicles / scenario.road.length;
  load.start = road.from + road.length() / ranks * rank;
  if (listed.size() >= 100) {
    const auto quantile = static_cast<std::size_t>(std::ssize(listed) * rank / ranks);
    load.start = run.geometry.scale.position(listed[quantile].position);
    load.per_metre =
        load.vehicles / std::max(listed.back().position - listed.front().position, 1.0);
  }

  constexpr double usual_speed = 20;  // m/s
  const double seconds = static_cast<double>(scenario.time.duration) * scenario.time.step;
  double flow = scenario.inflow ? peak_flow(*scenario.inflow, scenario.road.lanes) : 0;
  for (const OnRamp& ramp : scenario.road.on_ramps) flow += peak_flow(ramp.inflow, 1);
  const double per_metre = std::min(flow, lane_capacity * scenario.road.lanes) / usual_speed;
  load.per_metre = std::max(load.per_metre, per_metre);
  load.vehicles = std::max(
      load.vehicles, std::min(load.vehicles + flow * seconds, per_metre * scenario.road.length));
  return load;
}

}  // namespace kilopost
