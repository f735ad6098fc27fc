#pragma once

#include "kilopost/models/lane_change/lane_change.hpp"

namespace kilopost {

struct Lmrs : Model {
  static constexpr std::array<std::string_view, 2> goal_lanes{"none", "entry"};
  static constexpr auto desire_parameters = [](double goal_lane) {
    return std::array{
        Parameter{"d_free", Unit::number, RouteDefaults::d_free, 0.001, 1, "the desire to change"},
        Parameter{"d_sync", Unit::number, RouteDefaults::d_sync, 0.001, 2,
                  "the desire to match the target lane's speed"},
        Parameter{"d_coop", Unit::number, RouteDefaults::d_coop, 0.001, 2,
                  "the desire to signal and be let in"},
        Parameter{"x0", Unit::metre, RouteDefaults::x0, 10, 2000,
                  "how far speeds are anticipated, and the distance wanted for each change"},
        Parameter{"t0", Unit::second, RouteDefaults::t0, 0, 120, "the time wanted for each change"},
        Parameter{"v_gain", Unit::metre_per_second, 69.6 * km_h, 0.1, 1000,
                  "the gain in speed that makes a desire of 1"},
        Parameter{"v_crit", Unit::metre_per_second, 60 * km_h, 0, top_speed,
                  "above it, no one moves to the slow side for speed"},
        Parameter{"goal_lane", Unit::choice, goal_lane, 0, 1,
                  "entry: be back in the lane of entry by the road's end", goal_lanes}};
  };
  static constexpr auto parameters =
      join(join(manoeuvre_parameters(3, 0), desire_parameters(0)),
           std::array{Parameter{"min_time_gap", Unit::second, 0.56, 0.01, 20,
                                "the time gap accepted at full desire"},
                      Parameter{"relaxation_time", Unit::second, 25, 2, 3600,
                                "the time constant of the return to time_gap"}});
  static constexpr ModelInfo info = lane_change_model(
      "lmrs", parameters, "one desire for route, speed and keeping to the side, with relaxation",
      "Schakel, Knoop and van Arem 2012");

  static constexpr int revision = 2;

  static constexpr std::array<std::string_view, 3> derived{"inverse_x0", "inverse_v_gain",
                                                           "relaxation_rate"};
  static void derive_inverses(auto& p) {
    p["inverse_x0"] = 1 / p["x0"];
    p["inverse_v_gain"] = 1 / p["v_gain"];
  }
  static void derive(auto& p) {
    derive_inverses(p);
    p["relaxation_rate"] = 1 / p["relaxation_time"];
  }

  /// T(d) = min(T, d T_min + (1 - d) T_max). A driver without relaxation keeps its T.
  template <class Real>
  static Real accepted_time_gap(Real present, Real shortest, Real usual, Real desire) {
    return min(present, usual - clamp(desire, 0.0, 1.0) * max(usual - shortest, 0.0));
  }

  /// The desired speed less a lane's anticipated speed: the most, over its leaders within x0, of
  /// (1 - gap / x0) (desired - v_leader).
  template <class Real>
  static Real speed_loss(const auto& p, const auto& scene, int side) {
    const Real desired = scene.self.desired();
    const Real x0 = p["x0"];
    Real most = 0.0;
    scene.for_each_leader(
        side, x0,
        [&](MaskOf<Real> seen, Real within, Real speed) {
          most = select(seen, max(min(within, x0) * (desired - speed), most), most);
        },
        [&](Real within) { return within * desired > most; });
    return most * p["inverse_x0"];
  }

  /// d = d_route + theta (d_speed + d_bias), for the side where it is larger. d_bias needs that
  /// neither other part is negative. At full acceleration d_speed is 0 even toward a lane that
  /// stands, so the losses tell its sign.
  template <class Real>
  static Wish<Real> desire(const auto& p, const auto& scene) {
    const Planning<Real> planning{p["x0"], p["t0"]};
    const BySide<Real> route = route_desire<Real>(scene, planning, planning);
    return desire<Real>(p, scene, route, [&](int side, Real speed_desire, Real own, Real loss) {
      if (side != slow_side) return speed_desire;
      return select(min(speed_desire, route.slow) >= 0.0 && loss <= own, speed_desire + p["d_free"],
                    speed_desire);
    });
  }

  /// The same, where `with_bias(side, d_speed, own lane's loss, that lane's)` gives d_speed +
  /// d_bias.
  template <class Real>
  static Wish<Real> desire(const auto& p, const auto& scene, const BySide<Real>& route,
                           auto with_bias) {
    const auto& self = scene.self;
    const Real own_loss = speed_loss<Real>(p, scene, 0);
    const Real idle = max(1.0 - max(self.acceleration(), 0.0) / self.accel(), 0.0);
    const auto toward = [&](int side) -> Real {
      if (!scene.has_lane(side)) return 0.0;
      const auto open = scene.may_enter(side);
      if (!any(open)) return 0.0;
      const Real loss = speed_loss<Real>(p, scene, side);
      Real voluntary = idle * (own_loss - loss) * p["inverse_v_gain"];
      if (side == slow_side) {
        voluntary = select(self.speed() > p["v_crit"], min(voluntary, 0.0), voluntary);
      }
      voluntary = with_bias(side, voluntary, own_loss, loss);
      if (const auto opposed = route[side] * voluntary < 0.0; any(opposed)) {
        const Real theta = (p["d_coop"] - abs(route[side])) / max(p["d_coop"] - p["d_sync"], 1e-9);
        voluntary = select(opposed, clamp(theta, 0.0, 1.0) * voluntary, voluntary);
      }
      return select(open, route[side] + voluntary, 0.0);
    };
    const Real slow = toward(slow_side);
    const Real fast = toward(fast_side);

    Wish<Real> wish;
    wish.desire = max(slow, fast);
    const auto wants = wish.desire >= p["d_free"];
    wish.side = select(wants, select(fast > slow, Real(fast_side), Real(slow_side)), 0.0);
    wish.synchronises = wants && wish.desire >= p["d_sync"];
    wish.signals = wants && wish.desire >= p["d_coop"];
    return wish;
  }

  /// Completes a wish with `accepts(leader, follower)` for the gap on its side.
  template <class Real>
  static Wish<Real> tested(Wish<Real> wish, const auto& scene, auto accepts) {
    for (const int side : {slow_side, fast_side}) {
      const auto wanted = wish.side == static_cast<double>(side);
      if (!scene.has_lane(side) || !any(wanted)) continue;
      wish.safe = wish.safe || (wanted && accepts(scene.leader(side), scene.follower(side)));
    }
    return wish;
  }

  template <class Real>
  static Wish<Real> wish(const auto& p, const auto& scene) {
    return tested_by_braking(desire<Real>(p, scene), scene);
  }

  /// At T(d), neither the changer nor its new follower may need to brake harder than decel d.
  template <class Real>
  static Wish<Real> tested_by_braking(const Wish<Real>& wish, const auto& scene) {
    const auto bearable = [&](const auto& follower, const auto& leader) {
      const Real time_gap = accepted_time_gap<Real>(follower.time_gap(), follower.min_time_gap(),
                                                    follower.usual_time_gap(), wish.desire);
      const Real least = -scene.self.decel() * min(wish.desire, 1.0);
      const Real gap = scene.gap(follower, leader);
      return gap > 0.0 &&
             (gap == infinity || scene.acceleration(follower, leader, time_gap) >= least);
    };
    return tested(wish, scene, [&](const auto& leader, const auto& follower) {
      return bearable(scene.self, leader) && bearable(follower, scene.self);
    });
  }
};

}  // namespace kilopost
