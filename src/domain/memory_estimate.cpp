// The memory that a run will take, worked out without placing a vehicle.
#include <algorithm>
#include <cmath>

#include "kilopost/measure/loops.hpp"
#include "partition.hpp"

namespace kilopost {

MemoryEstimate estimate_memory(const Scenario& scenario, int ranks) {
  const RunConstants run(scenario, Simd::scalar);
  const Load load = expected_load(run, ranks);
  const Partition partition(run, load, {});
  const std::vector<PlacedVehicle>& listed = scenario.initial.listed;
  const auto vehicles_before = [&](double position) {
    const auto end =
        std::partition_point(listed.begin(), listed.end(),
                             [&](const PlacedVehicle& one) { return one.position < position; });
    const double share = (position - scenario.road.start) / scenario.road.length;
    return (end - listed.begin()) +
           std::llround(share * static_cast<double>(scenario.initial.count));
  };
  MemoryEstimate result;
  for (int rank = 0; rank < ranks; ++rank) {
    Domain& domain = result.domains.emplace_back(partition.describe(run.geometry.scale, rank));
    domain.vehicles = vehicles_before(domain.to_m) - vehicles_before(domain.from_m);
  }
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
