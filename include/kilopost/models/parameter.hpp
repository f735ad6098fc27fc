// How a model describes itself. Parsing, checks, `kilopost models` and the engine's columns all
// follow from these tables.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>
#include <string_view>

namespace kilopost {

/// No vehicle is faster, in m/s (360 km/h). It bounds how far one step can carry a vehicle.
inline constexpr double top_speed = 100;

enum class Unit {
  number,
  fraction,  // also written as a percentage
  whole_number,
  metre,
  second,
  metre_per_second,
  metre_per_second2,
  per_second,
  per_second2,
  watt_per_kilogram,
  watt,
  kilogram,
  square_metre,
  cells,           // whole
  cells_per_step,  // whole
  choice,          // the value is an index into Parameter::choices
  speed_file,      // a CSV of time and speed, required; read into ModelChoice::speeds
};

struct Parameter {
  std::string_view name;
  Unit unit = Unit::number;
  double fallback = 0;  // SI, like the bounds, which are inclusive
  double low = 0;
  double high = 0;
  std::string_view meaning;
  std::span<const std::string_view> choices = {};
  std::string_view same_as = {};  // an earlier parameter whose value is the default
};

enum class Role { following, lane_change, grade_response, powertrain };
enum class Family { continuous, cellular };

struct ModelInfo {
  std::string_view name;
  Role role = Role::following;
  Family family = Family::continuous;
  std::string_view summary;
  std::string_view source;
  std::span<const Parameter> parameters;
};

template <std::size_t N, std::size_t M>
constexpr std::array<Parameter, N + M> join(const std::array<Parameter, N>& first,
                                            const std::array<Parameter, M>& second) {
  std::array<Parameter, N + M> joined{};
  std::copy(second.begin(), second.end(), std::copy(first.begin(), first.end(), joined.begin()));
  return joined;
}

/// The place of a parameter in its table. A misspelt name does not compile.
consteval std::size_t index_of(std::span<const Parameter> table, std::string_view name) {
  std::size_t index = 0;
  while (table[index].name != name) ++index;
  return index;
}

}  // namespace kilopost
