// What a run will take, worked out without placing a vehicle.
#include <algorithm>
#include <cmath>

#include "grain.hpp"
#include "kilopost/measure/loops.hpp"

namespace kilopost {

std::vector<Domain> plan_domains(const Scenario& scenario, int ranks) {
  const RunConstants run(scenario, Simd::scalar);
  const Grain grain(run, expected_load(run, 0, ranks), {}, ranks);
  const std::vector<PlacedVehicle>& listed = scenario.initial.listed;
  const auto vehicles_before = [&](double position) {
    const auto end =
        std::partition_point(listed.begin(), listed.end(),
                             [&](const PlacedVehicle& one) { return one.position < position; });
    const double share = (position - scenario.road.start) / scenario.road.length;
    return (end - listed.begin()) +
           std::llround(share * static_cast<double>(scenario.initial.count));
  };
  const auto metres_at = [&](std::int64_t cell) {
    return run.geometry.scale.kilopost_m(run.grid.edge(cell));
  };
  std::vector<Domain> domains;
  std::int64_t first = 0;
  std::int64_t slack = 0;
  for (int next = 1; next <= ranks; ++next) {
    slack =
        std::max(slack, grain.slack_before(next, expected_load(run, next % ranks, ranks).start));
    const std::int64_t end = grain.first_cell(next, slack);
    const double from_m = metres_at(first);
    const double to_m = metres_at(end);
    domains.push_back({from_m, to_m, vehicles_before(to_m) - vehicles_before(from_m),
                       grain.blocks_in(end - first)});
    first = end;
  }
  return domains;
}

Needs estimate_needs(const Scenario& scenario) {
  const RunConstants run(scenario, Simd::scalar);
  const Load load = expected_load(run, 0, 1);
  Needs result;
  result.cores = cores_that_pay(run, load);
  // Lanes have slack, and ghosts are held twice: in the lanes and in their parcels.
  constexpr std::int64_t bytes_per_column = 10;
  constexpr std::int64_t bytes_per_field_cell = 128;
  const auto bytes_per_detector = static_cast<std::int64_t>(128 + 24 * Loops::width(run.geometry));
  result.peak_vehicles = std::llround(load.vehicles);
  result.bytes_per_vehicle = bytes_per_column * run.layout.columns.width();
  result.memory_bytes = result.peak_vehicles * result.bytes_per_vehicle +
                        static_cast<std::int64_t>(scenario.detectors.size()) * bytes_per_detector +
                        (scenario.output.field ? run.grid.cells() * bytes_per_field_cell : 0);
  return result;
}

}  // namespace kilopost
