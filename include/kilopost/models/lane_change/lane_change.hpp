// What a continuous lane-change model is given and what it answers.
//
// A model gives `wish<Real>(p, scene)`. The scene offers, for a `side` (none for one's own lane):
//   self, leader(side), follower(side)   vehicles: speed(), desired(), acceleration() and more
//   has_lane(side), may_enter(side)      whether the road has such a lane anywhere, and here
//   gap(follower, leader)                infinite if out of sight, negative if alongside
//   acceleration(follower, leader[, time_gap])   by the follower's own model
//   has_lane_ends(), lane_ends(lanes, within)    whether the lane so many to the fast side ends
//   length(vehicle), for_each_leader(side, ...), for_each_route_need(visit)
#pragma once

#include "kilopost/models/model.hpp"

namespace kilopost {

inline constexpr int slow_side = -1;
inline constexpr int fast_side = 1;

template <class Real>
struct Wish {
  Real side = 0.0;  // zero for none
  Real desire = 0.0;
  MaskOf<Real> safe{};
  MaskOf<Real> synchronises{};  // it follows the target lane's leader too
  MaskOf<Real> signals{};       // and that lane's follower makes room
};

/// Every continuous lane-change model's table starts with these.
constexpr std::array<Parameter, 2> manoeuvre_parameters(double duration, double pause) {
  return {Parameter{"duration", Unit::second, duration, 0, 60,
                    "the time for which a changing vehicle is in both lanes"},
          Parameter{"pause", Unit::second, pause, 0, 3600, "from the end of a change to the next"}};
}

constexpr ModelInfo lane_change_model(std::string_view name, std::span<const Parameter> parameters,
                                      std::string_view summary, std::string_view source) {
  return {name, Role::lane_change, Family::continuous, summary, source, parameters};
}

/// LMRS's calibrated values, which the other models use for lane ends, closures and exits.
struct RouteDefaults {
  static constexpr double d_free = 0.365;
  static constexpr double d_sync = 0.577;
  static constexpr double d_coop = 0.788;
  static constexpr double x0 = 295;  // m
  static constexpr double t0 = 43;   // s
};

template <class Real>
struct BySide {
  Real slow = 0.0;
  Real fast = 0.0;

  Real& operator[](int side) { return side == slow_side ? slow : fast; }
  const Real& operator[](int side) const { return side == slow_side ? slow : fast; }
};

/// A lane that needs n changes within x has D = max(0, 1 - x / (n max(x0, v t0))). The desire to
/// go from lane i to j is D_i if D_i > D_j, 0 if they are equal, and otherwise -D_j.
/// For one's own exit or goal lane, `goal_time` stands for t0.
template <class Real>
BySide<Real> route_desire(const auto& scene, Real x0, Real t0, Real goal_time) {
  BySide<Real> beside;
  Real own = 0.0;
  scene.for_each_route_need(
      [&](bool is_goal, Real distance, Real from_slow, Real from_own, Real from_fast) {
        const Real lengths = distance / max(x0, scene.self.speed() * (is_goal ? goal_time : t0));
        const auto raise = [&](Real& urgency, Real changes) {
          if (const auto pressing = lengths < changes; any(pressing)) {
            urgency = select(pressing, max(urgency, 1.0 - lengths / changes), urgency);
          }
        };
        raise(beside.slow, from_slow);
        raise(own, from_own);
        raise(beside.fast, from_fast);
      });
  const auto toward = [&](Real other) {
    return select(own > other, own, select(own < other, -other, 0.0));
  };
  return {toward(beside.slow), toward(beside.fast)};
}

/// One side as a model without route desires of its own weighs it.
template <class Real>
struct Option {
  Real advantage;  // it is wanted where this is positive
  MaskOf<Real> safe;
};

/// Takes the better safe side of `weigh(side)`, unless the route demands or forbids one.
template <class Real>
Wish<Real> choose_side(const auto& scene, auto weigh) {
  const BySide<Real> route =
      route_desire<Real>(scene, RouteDefaults::x0, RouteDefaults::t0, RouteDefaults::t0);
  Wish<Real> wish;
  Real best = 0.0;
  const auto consider = [&](int side) {
    if (!scene.has_lane(side)) return;
    const auto open = scene.may_enter(side);
    if (!any(open)) return;
    const Option<Real> option = weigh(side);
    const auto needed = route[side] >= RouteDefaults::d_free;
    const Real score = select(needed, 1e300, select(option.safe, option.advantage, 0.0));
    const auto better = open && route[side] >= 0.0 && score > best;
    best = select(better, score, best);
    wish.side = select(better, side, wish.side);
    wish.desire = select(better, route[side], wish.desire);
    wish.safe = (better && option.safe) || (!better && wish.safe);
  };
  consider(slow_side);
  consider(fast_side);
  wish.synchronises = wish.desire >= RouteDefaults::d_sync;
  wish.signals = wish.desire >= RouteDefaults::d_coop;
  return wish;
}

}  // namespace kilopost
