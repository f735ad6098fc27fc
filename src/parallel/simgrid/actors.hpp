// The simulated ranks share their static variables. This gives each one of its own.
#pragma once

#include <array>
#include <cstddef>
#include <simgrid/s4u/Actor.hpp>

inline constexpr std::size_t most_actors = 1U << 16U;

/// 0 outside the ranks.
inline std::size_t actor_number() {
  const simgrid::s4u::Actor* self = simgrid::s4u::Actor::self();
  return self == nullptr ? 0 : self->get_pid() % most_actors;
}

template <class Value>
Value& of_this_actor() {
  static std::array<Value, most_actors> by_actor;
  return by_actor[actor_number()];
}
