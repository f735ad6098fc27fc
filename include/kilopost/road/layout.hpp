// Where a scenario keeps each parameter of a vehicle. One that is the same for every vehicle, or
// that no model of the scenario needs, has no column. A rule's state is the rule's own to declare.
#pragma once

#include <array>
#include <cstdint>

#include "kilopost/models/model.hpp"
#include "kilopost/road/columns.hpp"

namespace kilopost {

inline constexpr std::size_t max_models_of_a_role = 16;

/// The identity word holds the id, the kind (a class's variant) and flags.
namespace identity {
inline constexpr Word id_mask = (Word{1} << 44) - 1;
inline constexpr int kind_shift = 44;
inline constexpr Word kind_mask = (Word{1} << 14) - 1;
// While any of these is set, the vehicle is looked at after every step.
inline constexpr Word in_contact = Word{1} << 58;
inline constexpr Word braking_hard = Word{1} << 59;
inline constexpr Word easing = Word{1} << 60;  // down to a speed limit
inline constexpr Word flags = in_contact | braking_hard | easing;

constexpr Word id(Word word) { return word & id_mask; }
constexpr std::size_t kind(Word word) {
  return static_cast<std::size_t>((word >> kind_shift) & kind_mask);
}
}  // namespace identity

/// A value that has a column, or else is `value` for every vehicle.
struct Slot {
  Word value = 0;
  int column = no_column;

  [[nodiscard]] bool varies() const { return column != no_column; }
  [[nodiscard]] bool used() const { return varies() || value != 0; }
};
using ModelSlots = std::array<Slot, max_model_values>;

/// The models of one role.
struct RoleSlots {
  Slot model;             // a vehicle's index in the role's list, or -1
  std::uint32_t present;  // a bit for each model that some class has
  std::array<ModelSlots, max_models_of_a_role> of;

  [[nodiscard]] bool has(std::size_t index) const { return ((present >> index) & 1U) != 0; }
};

struct Layout {
  Columns columns;

  // What the rules read by name, with a default for a model that lacks it.
  Slot length;                  // ticks
  Slot delay, duration, pause;  // steps
  Slot own_desired, own_time_gap, min_time_gap, relaxation_rate, courtesy_decel, urgent_decel;
  Slot min_gap, accel, decel, max_decel, step_weight, dawdle;
  Slot power, limit_factor, goal_lane, response_time;
  Slot max_speed, anticipation;  // whole, of cellular vehicles

  // What the models are told: own_desired and own_time_gap, unless a rule that changes them
  // on the way gives them columns of their own.
  Slot desired, inverse_desired;
  Slot local_time_gap;  // in free traffic on this part of the road
  Slot usual_time_gap;  // to which a lane change's short one returns
  Slot time_gap;

  /// No parameter differs between vehicles but the desired speed.
  bool plain = false;
  ModelSlots vehicle{}, assist{};
  RoleSlots following{}, lane_change{}, grade{};
};

}  // namespace kilopost
