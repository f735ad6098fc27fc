// No vehicle accelerates more than its engine allows on the grade under it.
#pragma once

#include "kilopost/models/vehicle.hpp"
#include "road_ahead/grades.hpp"

namespace kilopost {

struct EnginePower : Rule {
  static constexpr std::string_view name = "engine_power";
  static constexpr int revision = 1;

  explicit EnginePower(Declarations& declare) : Rule{declare.layout.power.used()} {}

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    const StepInfo& info = self.info;
    return min(command, Vehicle::most_acceleration<Real>(
                            parameters_of<Vehicle>(self, self.layout.vehicle), self.speed(),
                            info.rule<Grades>().under<Real>(self)));
  }
};

}  // namespace kilopost
