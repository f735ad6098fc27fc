// An order may replace the speed and the time gap that a driver aims for. Limits and zones then act
// on those as they would on the driver's own.
#pragma once

#include "rule.hpp"

namespace kilopost {

struct OrderedAims : Rule {
  static constexpr std::string_view name = "ordered_aims";
  static constexpr int revision = 1;

  Slot drivers_speed;
  Slot drivers_time_gap;

  explicit OrderedAims(Declarations& declare)
      : Rule{declare.scenario.actions.takes_orders},
        drivers_speed(declare.layout.own_desired),
        drivers_time_gap(declare.layout.own_time_gap) {
    if (!in_use) return;
    declare.layout.own_desired.column = declare.state({"ordered_desired_speed", "m/s"});
    declare.layout.own_time_gap.column = declare.state({"ordered_time_gap", "s"});
  }

  void start(const Moment& now, Origin /*origin*/, Row row) const {
    row[now.layout.own_desired.column] = row[drivers_speed];
    row[now.layout.own_time_gap.column] = row[drivers_time_gap];
  }

  /// The rules' `at_sign` must follow.
  void take(const Layout& layout, const Order& order, Row row) const {
    const bool is_speed = order.kind == Order::Kind::desired_speed;
    const double own = row.get(is_speed ? drivers_speed : drivers_time_gap);
    row.set((is_speed ? layout.own_desired : layout.own_time_gap).column,
            order.value == Order::hand_back ? own : order.value);
  }
};

}  // namespace kilopost
