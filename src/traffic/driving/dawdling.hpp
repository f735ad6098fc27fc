// A model that derives `dawdle` has its command lowered by a random part of it.
#pragma once

#include "kilopost/models/random.hpp"
#include "rule.hpp"

namespace kilopost {

struct Dawdling : Rule {
  static constexpr std::string_view name = "dawdling";
  static constexpr int revision = 1;

  explicit Dawdling(Declarations& declare) : Rule{declare.layout.dawdle.used()} {}

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    return command - self.real(self.layout.dawdle) * self.random_fraction(Purpose::dawdling);
  }
};

}  // namespace kilopost
