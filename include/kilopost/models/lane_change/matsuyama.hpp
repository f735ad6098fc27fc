#pragma once

#include "kilopost/models/lane_change/lane_change.hpp"

namespace kilopost {

/// A driver who is held below its speed changes lane. The paper's decision chart (figure 6) was not
/// available, so `return`, `measured` and `target` choose among readings of it.
struct Matsuyama : Model {
  static constexpr std::array<std::string_view, 2> returns{"when_free", "never"};
  static constexpr std::array<std::string_view, 2> measures{"spacing", "lag"};
  static constexpr std::array<std::string_view, 2> targets{"roomier", "any"};
  static constexpr auto parameters = join(
      manoeuvre_parameters(4.6, 3),
      std::array{
          Parameter{"delta_v", Unit::metre_per_second, 0, 0, top_speed,
                    "the loss of speed that a driver puts up with"},
          Parameter{"headway", Unit::second, 2, 0, 20,
                    "the least time headway ahead and behind in the target lane"},
          Parameter{"return", Unit::choice, 0, 0, 1,
                    "when_free: go back to the slow side if it allows the desired speed", returns},
          Parameter{"measured", Unit::choice, 0, 0, 1,
                    "a headway is from front to front, or a lag from front to rear", measures},
          Parameter{"target", Unit::choice, 0, 0, 1,
                    "roomier: only a lane with a longer gap ahead is wanted", targets}});
  static constexpr ModelInfo info =
      lane_change_model("matsuyama", parameters, "change when slowed, given two time headways",
                        "Matsuyama, Yanagihara and Oneyama 2018");
  static constexpr int revision = 2;

  template <class Real>
  static Wish<Real> wish(const auto& p, const auto& scene) {
    const auto& self = scene.self;
    // The margin keeps a speed that is a rounding error short of the desired one from counting.
    const Real tolerated = self.desired() - p["delta_v"] - 1e-9;
    const auto held = self.speed() < tolerated;
    return choose_side<Real>(scene, [&](int side) {
      const auto leader = scene.leader(side);
      const auto follower = scene.follower(side);
      const Real gap_ahead = scene.gap(self, leader);
      const Real gap_behind = scene.gap(follower, self);
      const auto is_lag = p["measured"] > 0.0;
      const Real ahead = select(is_lag, gap_ahead, gap_ahead + scene.length(leader));
      const Real behind = select(is_lag, gap_behind, gap_behind + scene.length(self));
      const auto safe = min(gap_ahead, gap_behind) > 0.0 && ahead >= p["headway"] * self.speed() &&
                        behind >= p["headway"] * follower.speed();
      const auto gains = held && (p["target"] > 0.0 || gap_ahead > scene.gap(self, scene.leader()));
      if (side == fast_side) return Option<Real>{select(gains, Real(2.0), 0.0), safe};
      const auto free_there = gap_ahead == infinity || leader.speed() >= tolerated;
      const auto goes_back = p["return"] == 0.0 && free_there;
      return Option<Real>{select(gains || goes_back, Real(1.0), 0.0), safe};
    });
  }
};

}  // namespace kilopost
