// A changer and its new follower accept a short time gap, which then relaxes to their usual one.
#pragma once

#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct Relaxation : Rule {
  static constexpr std::string_view name = "relaxation";
  static constexpr int revision = 1;

  explicit Relaxation(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    const Real share = self.real(self.layout.relaxation_rate) * self.info.dt;
    self.set(self.layout.time_gap.column,
             self.time_gap() + (self.usual_time_gap() - self.time_gap()) * share);
    return command;
  }
};

double accepted_time_gap(const Layout& layout, ConstRow row, double desire);

void adopt_time_gaps(const Moment& now, const LaneChanges& changes, Lanes& lanes);

}  // namespace kilopost
