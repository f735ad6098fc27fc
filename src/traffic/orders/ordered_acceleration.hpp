// An ordered acceleration takes the place of the driver's, without delay, lag or dawdling. It gives
// way to a limit, and where the vehicle could otherwise not stop behind a leader that brakes its
// hardest.
#pragma once

#include "kilopost/models/vehicle.hpp"
#include "road_ahead/slowing_for_signs.hpp"
#include "road_ahead/speed_limits.hpp"

namespace kilopost {

struct OrderedAcceleration : Rule {
  static constexpr std::string_view name = "ordered_acceleration";
  static constexpr int revision = 1;

  static constexpr double margin_m = 1;
  static constexpr double planned_braking = 0.8;  // of the weaker brakes of the two

  int acceleration = no_column;  // or Order::hand_back
  int most_speed = no_column;

  explicit OrderedAcceleration(Declarations& declare)
      : Rule{declare.scenario.actions.takes_orders} {
    if (!in_use) return;
    acceleration = declare.state({"ordered_acceleration", "m/s2", to_bits(Order::hand_back)});
    most_speed = declare.state({"ordered_most_speed", "m/s"});
  }

  void start(const Moment& now, Origin origin, Row row) const {
    at_sign(now, origin.track, now.step, row);
  }
  /// The driver's own desired speed counts only where a section lowers it.
  void at_sign(const Moment& now, int /*track*/, Step step, Row row) const {
    const SpeedSign& sign = now.around.speed_signs(row.position(), step)[0];
    row.set(most_speed, (sign.factor < 1 ? speed_allowed : limit_heeded)(now, sign, row));
  }

  template <class Real>
  [[nodiscard]] Real react(const auto& self, Real command) const {
    const auto obeys = self.real_state(acceleration) < Order::hand_back;
    if (!any(obeys)) return command;
    const Real to_limit = (self.real_state(most_speed) - self.speed()) / self.info.dt;
    const Real ordered =
        min(self.real_state(acceleration), max(to_limit, Real(-SlowingForSigns::decel)));
    const auto leader = self.leader();
    const Real gap = self.gap();
    const Real leaders_brakes = leader.real(self.layout.max_decel);
    const Real safe = acceleration_to_stop<Real>(
        self.speed(), gap - margin_m + square(leader.speed()) / (2.0 * leaders_brakes),
        planned_braking * min(self.real(self.layout.max_decel), leaders_brakes), self.info.dt);
    return select(obeys, select(gap < infinity, min(ordered, safe), ordered), command);
  }

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    return select(self.real_state(acceleration) < Order::hand_back, self.asked, command);
  }
};

}  // namespace kilopost
