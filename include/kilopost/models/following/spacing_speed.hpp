#pragma once

#include "kilopost/models/following/following.hpp"
#include "kilopost/models/vehicle.hpp"

namespace kilopost {

struct SpacingSpeed : Model {
  static constexpr std::array<std::string_view, 2> responses{"gradual", "instant"};
  static constexpr std::array<std::string_view, 2> brakings{"matching", "at_once"};
  static constexpr auto parameters = join(
      driver_parameters(20),
      std::array{
          Parameter{"reaction_time", Unit::second, 2, 0.05, 20, "the inverse of V's slope"},
          Parameter{"jam_spacing", Unit::metre, 10, 0, 100, "the spacing at which V is zero"},
          Parameter{"min_spacing", Unit::metre, 10, 0, 100, "kept by braking harder than decel"},
          accel_parameter(0.2), decel_parameter(0.3),
          Parameter{"response", Unit::choice, 0, 0, 1,
                    "instant takes V at once, with no cap on braking (condition I)", responses},
          Parameter{"hard_braking", Unit::choice, 0, 0, 1,
                    "at_once: one who needs more than decel takes V at once, with no cap",
                    brakings}});
  static constexpr ModelInfo info = following_model(
      "spacing_speed", parameters,
      "constant rates toward V = min(desired, (spacing - jam_spacing) / reaction_time)",
      "Matsuyama, Yanagihara and Oneyama 2018");

  static constexpr std::array<std::string_view, 1> derived{"step_weight"};
  static void derive(auto& p) {
    const bool instant = p["response"] != 0;
    p["step_weight"] = instant ? 1.0 : 0.5;
    if (instant || p["hard_braking"] != 0) p["max_decel"] = infinity;
  }

  template <class Real>
  static Real acceleration(const auto& p, const Situation<Real>& s) {
    const Real target =
        clamp<Real>((s.spacing() - p["jam_spacing"]) / p["reaction_time"], 0.0, s.desired);
    const Real at_once = (target - s.speed) / s.dt;
    // The braking that matches the leader's speed just as the spacing reaches its minimum.
    const Real closing = max(s.closing_speed(), 0.0);
    const Real needed =
        min(square(closing) / max(2.0 * (s.spacing() - p["min_spacing"]), 1e-6), closing / s.dt);
    const Real hard = select(p["hard_braking"] > 0.0, min(at_once, -needed), -needed);
    const Real gradual =
        select(needed > p["decel"], hard, clamp<Real>(at_once, -p["decel"], p["accel"]));
    // And whatever the leader does next, there must be room to stop that far behind it.
    const Real hardest = min(p["max_decel"], 1000.0);
    const Real room =
        min(s.spacing(), 1e6) - p["min_spacing"] + square(s.leader_speed) / (2.0 * hardest);
    return select(p["response"] > 0.0, at_once,
                  min(gradual, acceleration_to_stop(s.speed, room, hardest, s.dt)));
  }

  static double steady_gap(const auto& p, const Situation<double>& s) {
    return p["jam_spacing"] + s.speed * p["reaction_time"] - s.leader_length;
  }
};

}  // namespace kilopost
