// A scenario over time: what its changes make of it, and what it has come to by a step.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// Of changes or orders, those from that step on.
template <class Action>
std::span<const Action> from_step(const std::vector<Action>& actions, Step step) {
  return {std::ranges::lower_bound(actions, step, {}, &Action::at), actions.end()};
}

template <class Action>
std::span<const Action> at_step(const std::vector<Action>& actions, Step step) {
  return {std::ranges::lower_bound(actions, step, {}, &Action::at),
          std::ranges::upper_bound(actions, step, {}, &Action::at)};
}

/// Of orders that are sorted by id. (Clang 14 cannot compile libstdc++'s ranges::equal_range.)
inline std::span<const Order> orders_for(std::span<const Order> by_id, std::int64_t id) {
  const auto first = std::ranges::lower_bound(by_id, id, {}, &Order::id);
  return {first,
          std::find_if(first, by_id.end(), [&](const Order& each) { return each.id != id; })};
}

/// The first step after this one that has an action, or `never`.
Step next_action(const Actions& actions, Step step);

/// What the road says from that step on, as if it began no earlier.
Signs signs_from(const Road& road, Step step);

/// What it lifts ends at its step, and what it imposes begins there. Flows keep their past.
void carry_out(const Change& change, Scenario& scenario);

/// Whether both take a run to the same state at that step, whatever they do later.
bool same_until(Step step, Scenario one, Scenario other);

/// Such as `desired_speed`.
std::string_view name_of(Order::Kind kind);
/// Why the scenario's vehicles cannot be given that order; empty if they can.
std::string why_no_order(const Scenario& scenario, const Order& order);

}  // namespace kilopost
