// A command worked out at one step acts a driver's `delay` later.
#pragma once

#include <algorithm>
#include <cmath>

#include "rule.hpp"

namespace kilopost {

struct ReactionDelay : Rule {
  static constexpr std::string_view name = "reaction_delay";
  static constexpr int revision = 1;

  int queue = no_column;  // the first of `length`; a step's command goes at step mod length
  int length;

  explicit ReactionDelay(Declarations& declare)
      : length(static_cast<int>(
            std::llround(declare.fleet.highest("vehicle.delay") / declare.scenario.time.step))) {
    in_use = length > 0;
    if (in_use) queue = declare.state({.name = "queued_command", .unit = "m/s2", .count = length});
  }

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    // step mod length. The compiler takes this out of the loop, but not a division, which may trap.
    const auto laps =
        static_cast<Step>((static_cast<double>(self.info.step) + 0.5) * inverse_length_);
    const auto newest = static_cast<int>(self.info.step - laps * length);
    Real due = command;
    if (const Slot& delay = self.layout.delay; delay.varies()) {
      const auto own_steps = self.state(delay.column);
      for (int steps = 1, place = newest; steps <= length; ++steps) {
        place = (place == 0 ? length : place) - 1;
        due = select(own_steps == steps, self.real_state(queue + place), due);
      }
    } else {
      due = self.real_state(queue + newest);
    }
    self.set(queue + newest, command);
    return due;
  }

 private:
  double inverse_length_ = 1.0 / std::max(length, 1);
};

}  // namespace kilopost
