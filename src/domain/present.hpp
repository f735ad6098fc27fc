// The scenario as its actions have left it so far.
#pragma once

#include <optional>
#include <span>

#include "kilopost/scenario/actions.hpp"

namespace kilopost {

class Present {
 public:
  /// With the actions before that step. A scenario that has none is not copied.
  Present(const Scenario& given, Step step) : given_(given) {
    if (actions().changes.empty() && actions().orders.empty() && !actions().may_grow) return;
    Scenario& copy = copy_.emplace(given);
    copy.actions.changes = {};
    copy.actions.orders = {};
    copy.actions.takes_orders = has_order_by(step - 1);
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
    const bool takes_orders = has_order_by(step);
    return std::exchange(copy_->actions.takes_orders, takes_orders) != takes_orders ||
           !changes.empty();
  }

 private:
  /// Vehicles gain the state for orders with the first, so a record runs as its controller's did.
  [[nodiscard]] bool has_order_by(Step step) const {
    return !actions().orders.empty() && actions().orders.front().at <= step;
  }

  const Scenario& given_;
  std::optional<Scenario> copy_;
};

}  // namespace kilopost
