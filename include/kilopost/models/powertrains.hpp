// What a vehicle draws from its tank or its battery: a constant base power, and the work at its
// wheels over an efficiency (a Willans line). docs/models/powertrains.md has the values' sources.
#pragma once

#include "kilopost/models/model.hpp"

namespace kilopost {

/// What one joule from the tank or the socket stands for.
struct EnergySource {
  double litres = 0;
  double co2_kg = 0;
  double kwh = 0;

  /// Of a fuel's lower heating value in MJ/l, and the CO2 of burning it in g/MJ.
  static constexpr EnergySource fuel(double mj_per_litre, double co2_g_per_mj) {
    return {1e-6 / mj_per_litre, 1e-9 * co2_g_per_mj, 0};
  }
};

/// Every powertrain has these parameters, in this order.
constexpr auto powertrain_parameters(double mass, double rolling, double drag_area,
                                     double base_power, double efficiency, double regeneration) {
  return std::array{
      Parameter{"mass", Unit::kilogram, mass, 50, 200'000, "with its load"},
      Parameter{"rolling_resistance", Unit::fraction, rolling, 0, 0.1, "as a share of the weight"},
      Parameter{"drag_area", Unit::square_metre, drag_area, 0, 20,
                "the drag coefficient times the frontal area"},
      Parameter{"base_power", Unit::watt, base_power, 0, 1e6, "drawn at all times"},
      Parameter{"efficiency", Unit::fraction, efficiency, 0.05, 1,
                "work at the wheels for each joule drawn beyond the base"},
      Parameter{"regeneration", Unit::fraction, regeneration, 0, 1,
                "the share of the work of braking that returns to the wheels"}};
}

struct Powertrain : Model {
  static constexpr auto parameters = powertrain_parameters(0, 0, 0, 0, 0, 0);
  static constexpr double air_density = 1.2;     // kg/m3
  static constexpr double rotating_mass = 1.03;  // the inertia, with wheels and shafts, over mass

  /// Per kilogram, the deceleration by the air at 1 m/s.
  static double drag(const Values<Powertrain>& p) {
    return 0.5 * air_density * p["drag_area"] / p["mass"];
  }

  /// In J/kg, over a step from one speed to the next. `slope` is the grade plus the rolling
  /// resistance.
  template <class Real>
  static Real work(Real speed, Real next, Real distance, Real slope, Real drag) {
    return (0.5 * rotating_mass) * (square(next) - square(speed)) +
           distance * (gravity * slope + drag * square(0.5 * (speed + next)));
  }

  /// In J, of the positive and the negative work in J/kg.
  static double drawn(const Values<Powertrain>& p, double seconds, double pushing, double braking) {
    return p["base_power"] * seconds +
           p["mass"] * (pushing - p["regeneration"] * braking) / p["efficiency"];
  }

 protected:
  static constexpr ModelInfo describe(std::string_view name, std::span<const Parameter> values,
                                      std::string_view summary, std::string_view source) {
    return {name, Role::powertrain, Family::continuous, summary, source, values};
  }
};

struct Petrol : Powertrain {
  static constexpr auto parameters = powertrain_parameters(1750, 0.0105, 0.8, 12'300, 0.41, 0);
  static constexpr ModelInfo info = describe("petrol", parameters, "a car with a petrol engine",
                                             "the median car of the US EPA's 2022 tests");
  static constexpr EnergySource source = EnergySource::fuel(32.2, 73.3);
};

struct Diesel : Powertrain {
  static constexpr auto parameters = powertrain_parameters(1750, 0.0105, 0.8, 10'400, 0.5, 0);
  static constexpr ModelInfo info = describe("diesel", parameters, "that car with a diesel engine",
                                             "the diesel vehicles of the US EPA's 2022 tests");
  static constexpr EnergySource source = EnergySource::fuel(35.9, 73.3);
};

struct Truck : Powertrain {
  static constexpr auto parameters = powertrain_parameters(30'000, 0.0065, 6, 40'000, 0.46, 0);
  static constexpr ModelInfo info = describe("truck", parameters, "a loaded diesel semi-trailer",
                                             "chosen values, not fitted to any test");
  static constexpr EnergySource source = Diesel::source;
};

struct Electric : Powertrain {
  static constexpr auto parameters = powertrain_parameters(2380, 0.008, 0.77, 500, 0.78, 0.67);
  static constexpr ModelInfo info =
      describe("electric", parameters, "a battery car, counted at the socket",
               "the electric cars of the US EPA's 2022 tests");
  static constexpr EnergySource source{.kwh = 1 / 3.6e6};
};

}  // namespace kilopost
