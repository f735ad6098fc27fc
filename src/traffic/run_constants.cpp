#include "kilopost/traffic/run_constants.hpp"

#include <cmath>

#include "kernels/kernels.hpp"
#include "rules.hpp"

namespace kilopost {
namespace {

double cell_size(const Scenario& scenario) {
  if (scenario.output.field) return scenario.output.field->dx;
  return scenario.road.is_cellular() ? scenario.road.cell : 10;
}

Ticks longest_move(const Scenario& scenario, const Scale& scale, const Fleet& fleet) {
  if (scenario.road.is_cellular()) return std::llround(fleet.highest("following.max_speed"));
  return scale.ticks(top_speed * scenario.time.step) + 1;
}

}  // namespace

RunConstants::RunConstants(const Scenario& of, Simd simd)
    : scenario(of),
      geometry(of.road),
      fleet(of, geometry, layout),
      grid(of.road, geometry, cell_size(of)),
      sight(geometry.scale.ticks(of.road.look_ahead)),
      changes_lanes(layout.lane_change.present != 0 && geometry.tracks > 1),
      kernels(kernels_for(simd)),
      fleets_layout_(layout) {
  make_rules();
}

void RunConstants::renew() {
  geometry = Geometry(scenario.road);
  layout = fleets_layout_;
  looks.clear();
  make_rules();
}

void RunConstants::make_rules() {
  const Ticks move = longest_move(scenario, geometry.scale, fleet);
  Declarations declare(*this, move);
  rules = std::make_unique<Rules>(declare);
  const Interval around_origin = depended_on({0, 0}, looks);
  reach = {around_origin.to, -around_origin.from, move, fleet.longest() + move};
}

RunConstants::~RunConstants() = default;

}  // namespace kilopost
