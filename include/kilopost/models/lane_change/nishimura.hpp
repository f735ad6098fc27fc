#pragma once

#include "kilopost/models/following/idm.hpp"
#include "kilopost/models/lane_change/lmrs.hpp"

namespace kilopost {

struct Nishimura : Model {
  static constexpr auto parameters = join(manoeuvre_parameters(0, 3), Lmrs::desire_parameters(1));
  static constexpr ModelInfo info = lane_change_model(
      "nishimura", parameters, "LMRS's desire, with gaps of at least the changer's own s*",
      "Nishimura et al., equations 1 to 3");
  static constexpr int revision = 2;

  static constexpr std::array<std::string_view, 2> derived{"inverse_x0", "inverse_v_gain"};
  static void derive(auto& p) { Lmrs::derive_inverses(p); }

  /// Equation 2: both gaps reach the changer's s*, and neither follower brakes beyond its decel.
  template <class Real>
  static Wish<Real> wish(const auto& p, const auto& scene) {
    const auto& self = scene.self;
    return Lmrs::tested(
        Lmrs::desire<Real>(p, scene), scene, [&](const auto& leader, const auto& follower) {
          const Real ahead = scene.gap(self, leader);
          const Real behind = scene.gap(follower, self);
          const Real closing = select(ahead < infinity, self.speed() - leader.speed(), 0.0);
          const Real least =
              Idm::desired_gap<Real>(self.speed(), closing, self.min_gap(), self.time_gap(),
                                     Idm::braking_scale<Real>(self.accel(), self.decel()));
          const Real imposed = select(behind < infinity, scene.acceleration(follower, self), 0.0);
          return min(ahead, behind) >= least &&
                 min(scene.acceleration(self, leader), imposed) >= -self.decel();
        });
  }
};

}  // namespace kilopost
