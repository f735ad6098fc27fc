#pragma once

#include "kilopost/models/lane_change/lmrs.hpp"

namespace kilopost {

/// LMRS's desire, gap test and relaxation, with the habits that keep a busy junction flowing.
struct Motorway : Model {
  static constexpr auto parameters = join(
      Lmrs::parameters,
      std::array{
          Parameter{"exit_time", Unit::second, 60, 1, 300,
                    "the time wanted for each change toward one's exit"},
          Parameter{"keep_tolerance", Unit::metre_per_second, 3 * km_h, 0, top_speed,
                    "the loss of speed put up with to keep to the slow side"},
          Parameter{"keep_share", Unit::fraction, 0.3, 0, 1,
                    "the share of the present loss of speed that is put up with there too"},
          Parameter{
              "give_way", Unit::fraction, 0.5, 0, 1,
              "the share of a close follower's greater desired speed that is given up for it"},
          Parameter{"room_desire", Unit::number, 0.4, 0, 2,
                    "the desire to move away from a lane that ends, for those who must leave it"},
          Parameter{"room_distance", Unit::metre, 800, 0, 2000,
                    "how far before that lane's end it holds"},
          Parameter{"courtesy_decel", Unit::metre_per_second2, 1, 0.01, 20,
                    "the hardest braking to open a gap, for oneself or another"},
          Parameter{"let_out_speed", Unit::metre_per_second, crawling_speed, 0, top_speed,
                    "below it a driver also signals for a faster lane, and is let in"},
          Parameter{"merge_distance",
                    Unit::metre,
                    RouteDefaults::x0,
                    10,
                    2000,
                    "the distance wanted for each change out of a lane that ends",
                    {},
                    "x0"},
          Parameter{"urgent_decel", Unit::metre_per_second2, 0, 0, 20,
                    "the hardest braking for one who is running out of lane at speed"}});
  static constexpr ModelInfo info = lane_change_model(
      "motorway", parameters, "LMRS, making room at junctions and keeping to the side only if free",
      "Kilopost's additions to Schakel, Knoop and van Arem 2012");
  static constexpr int revision = 3;

  static constexpr double close_headway = 3;  // s, within which a driver counts as following

  static constexpr auto derived = Lmrs::derived;
  static void derive(auto& p) { Lmrs::derive(p); }

  /// Away from a lane that ends, from beside it; and against moving in beside it.
  template <class Real>
  static Real making_room(const auto& p, const auto& scene, int side) {
    if (!scene.has_lane_ends()) return 0.0;
    const Real within = p["room_distance"];
    return select(scene.lane_ends(-side, within), p["room_desire"], 0.0) -
           select(scene.lane_ends(2 * side, within), p["room_desire"], 0.0);
  }

  /// Whether that lane ends so soon that, at its speed, the driver would want to leave it at once.
  template <class Real>
  static MaskOf<Real> ends_too_soon(const auto& p, const auto& scene, int side, Real loss) {
    if (!scene.has_lane_ends()) return {};
    return scene.lane_ends(side, (1.0 - p["d_free"]) * p["t0"] * (scene.self.desired() - loss));
  }

  /// The speed that the driver gives up for one close behind who wants to go faster.
  template <class Real>
  static Real given_up(const auto& p, const auto& scene, const auto& behind) {
    const auto close = scene.gap(behind, scene.self) < close_headway * behind.speed();
    return select(close, p["give_way"] * max(behind.desired() - scene.self.desired(), 0.0), 0.0);
  }

  /// Half of the gain that is worth a change is the most that one puts up with to keep to the side,
  /// or else the driver would change straight back.
  template <class Real>
  static auto keeps_to_side(const auto& p, const auto& scene, Real own_loss, Real loss) {
    const Real tolerated = min(p["keep_tolerance"] + p["keep_share"] * own_loss,
                               own_loss + 0.5 * p["d_free"] * p["v_gain"]);
    return loss <= tolerated + given_up<Real>(p, scene, scene.follower());
  }

  template <class Real>
  static Wish<Real> wish(const auto& p, const auto& scene) {
    const BySide<Real> route =
        route_desire<Real>(scene, {p["merge_distance"], p["t0"]}, {p["x0"], p["exit_time"]});
    const auto voluntary = [&](int side, Real speed_desire, Real own_loss, Real loss) {
      if (side == slow_side) {
        const auto keeps = keeps_to_side(p, scene, own_loss, loss) && route.slow >= 0.0;
        speed_desire = select(keeps, max(speed_desire, 0.0) + p["d_free"], speed_desire);
      } else {
        const Real waived = given_up<Real>(p, scene, scene.follower(side)) * p["inverse_v_gain"];
        speed_desire =
            select(scene.self.speed() > p["v_crit"], speed_desire - waived, speed_desire);
      }
      Real sum = speed_desire + making_room<Real>(p, scene, side);
      sum = select(ends_too_soon(p, scene, side, loss), min(sum, 0.0), sum);
      // A route is followed as soon as it alone is reason enough, whatever speed that costs.
      return select(route[side] >= p["d_free"], max(sum, 0.0), sum);
    };
    Wish<Real> wish = Lmrs::desire<Real>(p, scene, route, voluntary);
    // Outside a queue no one slows down, or asks another to, for a change that is not needed.
    const Real need = select(wish.side > 0.0, route.fast, route.slow);
    wish.synchronises = wish.synchronises && need >= p["d_sync"];
    wish.signals = wish.signals && (need >= p["d_coop"] || scene.self.speed() < p["let_out_speed"]);
    return Lmrs::tested_by_braking(wish, scene);
  }
};

}  // namespace kilopost
