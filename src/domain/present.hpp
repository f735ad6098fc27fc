// The scenario as its actions have left it so far.
#pragma once

#include <optional>
#include <span>

#include "kilopost/scenario/actions.hpp"

namespace kilopost {

class Present {
 public:
  /// With the changes before that step. A scenario that cannot change is not copied.
  Present(const Scenario& given, Step step) : given_(given) {
    if (given.actions.changes.empty() && !given.actions.may_grow) return;
    Scenario& copy = copy_.emplace(given);
    copy.actions.changes = {};
    copy.actions.orders = {};
    for (const Change& change : given.actions.changes) {
      if (change.at < step) carry_out(change, copy);
    }
  }

  [[nodiscard]] const Scenario& scenario() const { return copy_ ? *copy_ : given_; }
  [[nodiscard]] const Actions& actions() const { return given_.actions; }

  /// Takes in the changes of that step, and a first order. Says whether there were any.
  bool catch_up(Step step) {
    if (!copy_) return false;
    const std::span<const Change> changes = at_step(actions().changes, step);
    for (const Change& change : changes) carry_out(change, *copy_);
    const bool takes_orders = actions().takes_orders;
    return std::exchange(copy_->actions.takes_orders, takes_orders) != takes_orders ||
           !changes.empty();
  }

 private:
  const Scenario& given_;
  std::optional<Scenario> copy_;
};

}  // namespace kilopost
