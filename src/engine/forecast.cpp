// What a run will take, worked out without placing a vehicle.
#include <algorithm>
#include <cmath>

#include "kilopost/measure/loops.hpp"
#include "partition.hpp"

namespace kilopost {

Forecast forecast(const Scenario& scenario, int ranks) {
  const Setting setting(scenario, Simd::scalar);
  const Load load = expected_load(setting, ranks);
  const Partition partition(setting, load, {});
  const std::vector<PlacedVehicle>& listed = scenario.initial.listed;
  const auto vehicles_before = [&](double position) {
    const auto end =
        std::partition_point(listed.begin(), listed.end(),
                             [&](const PlacedVehicle& one) { return one.position < position; });
    const double share = (position - scenario.road.start) / scenario.road.length;
    return (end - listed.begin()) +
           std::llround(share * static_cast<double>(scenario.initial.count));
  };
  Forecast result;
  for (int rank = 0; rank < ranks; ++rank) {
    Domain& domain = result.domains.emplace_back(partition.describe(setting.geometry.scale, rank));
    domain.vehicles = vehicles_before(domain.to_m) - vehicles_before(domain.from_m);
  }
  // Lanes have slack, and ghosts are held twice: in the lanes and in their parcels.
  constexpr std::int64_t bytes_per_column = 10;
  constexpr std::int64_t bytes_per_field_cell = 128;
  const auto bytes_per_detector =
      static_cast<std::int64_t>(128 + 24 * Loops::width(setting.geometry));
  result.peak_vehicles = std::llround(load.vehicles);
  result.bytes_per_vehicle = bytes_per_column * setting.layout.columns;
  result.memory_bytes = result.peak_vehicles * result.bytes_per_vehicle +
                        static_cast<std::int64_t>(scenario.detectors.size()) * bytes_per_detector +
                        (scenario.output.field ? setting.grid.cells() * bytes_per_field_cell : 0);
  return result;
}

}  // namespace kilopost
