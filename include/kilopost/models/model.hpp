// What every model shares. A model is a struct with a table `parameters`, a ModelInfo `info` and
// its formulas, which read a vehicle's values by name: `p["accel"]`.
#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <type_traits>

#include "kilopost/models/math.hpp"
#include "kilopost/models/parameter.hpp"

namespace kilopost {

inline constexpr double km_h = 1 / 3.6;  // m/s
inline constexpr double gravity = 9.81;  // m/s2
inline constexpr std::size_t max_model_values = 28;

/// A model may hide these.
struct Model {
  /// Raised by a change that moves a result, so that a resumed run can say so.
  static constexpr int revision = 1;
  /// Constants to work out once per vehicle instead of at every step.
  static constexpr std::array<std::string_view, 0> derived{};
  static void derive(auto& /*p*/) {}
};

/// The name of one of a model's parameters or derived values, looked up while compiling.
template <class M>
struct Key {
  consteval Key(const char* name) {
    static_assert(M::parameters.size() + M::derived.size() <= max_model_values);
    while (index < M::parameters.size() ? M::parameters[index].name != name
                                        : M::derived.at(index - M::parameters.size()) != name) {
      ++index;
    }
  }
  std::size_t index = 0;
};

/// One vehicle's values for a model: the parameters, then the derived ones.
template <class M>
struct Values {
  std::span<double> values;

  double& operator[](Key<M> key) const { return values[key.index]; }
  /// False only if the value is zero for every vehicle, so that an unused option costs nothing.
  [[nodiscard]] bool used(Key<M> key) const { return values[key.index] != 0; }
};

template <class... Models>
struct ModelList {
  /// Calls `visit(Model{}, index)` for each model in turn.
  static constexpr void for_each(auto&& visit) {
    std::size_t index = 0;
    (visit(Models{}, index++), ...);
  }
  template <class M>
  static constexpr std::size_t index_of() {
    std::size_t found = 0;
    for_each([&]<class Other>(Other /*model*/, std::size_t index) {
      if (std::is_same_v<M, Other>) found = index;
    });
    return found;
  }
  static constexpr std::size_t size = sizeof...(Models);
};

}  // namespace kilopost
