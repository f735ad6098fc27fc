#pragma once

#include "kilopost/models/cellular/cellular.hpp"

namespace kilopost {

struct Nasch : Model {
  static constexpr std::array parameters{
      max_speed_parameter(5),
      Parameter{"slowdown", Unit::fraction, 0.2, 0, 1, "the chance of slowing by one; 0 for ACC"}};
  static constexpr ModelInfo info{"nasch",
                                  Role::following,
                                  Family::cellular,
                                  "accelerate, brake to the gap, slow at random, move",
                                  "Nagel and Schreckenberg 1992, as in Hoshino et al.",
                                  parameters};

  template <class Whole>
  static Whole slow_start_limit(const auto& /*p*/, const auto& /*cells*/) {
    return no_limit;
  }

  template <class Whole>
  static Whole intended_speed(const auto& p, const auto& cells) {
    const Whole speed = min(min(cells.speed(0) + 1, p["max_speed"]), cells.room(1));
    if (!p.used("slowdown")) return speed;
    return select(cells.random_word() < p["slowdown"] && speed > 0, speed - 1, speed);
  }
};

}  // namespace kilopost
