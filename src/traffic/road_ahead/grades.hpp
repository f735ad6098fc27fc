// The grade under each vehicle, and the pull of the part that its driver has not made up for.
#pragma once

#include "kilopost/models/lists.hpp"
#include "kilopost/models/random.hpp"
#include "kilopost/models/vehicle.hpp"
#include "rule.hpp"

namespace kilopost {

struct Grades : Rule {
  static constexpr std::string_view name = "grades";
  static constexpr int revision = 1;

  // The segment of the profile that the vehicle is on.
  int segment_from = no_column;
  int segment_grade = no_column;
  int segment_slope = no_column;
  // As in Adaptation, where some class has a grade response.
  int adapted = no_column;
  int noticed = no_column;
  int fading = no_column;
  double first_grade;

  explicit Grades(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;
  /// The segment begins at `from`, which on a ring may be laps away from its own place.
  void enter(const GradeSegment& segment, Ticks from, Row row) const;

  /// Also where the rule is not in use, since the grade never changes.
  template <class Real>
  [[nodiscard]] Real under(const auto& self) const {
    if (!in_use) return first_grade;
    return self.real_state(segment_grade) +
           self.real_state(segment_slope) * self.metres(self.position() - self.state(segment_from));
  }

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    if (adapted == no_column) return command;
    const Real grade = under<Real>(self);
    const auto settled = grade == self.real_state(adapted) && grade == self.real_state(noticed);
    if (!any(!settled)) return command;
    return command - Assist::remaining_pull<Real>(parameters_of<Assist>(self, self.layout.assist),
                                                  felt(self, grade), command);
  }

 private:
  /// The deceleration by the vehicle's grade response, which also adapts the driver.
  template <class Real>
  [[nodiscard]] Real felt(const auto& self, Real grade) const {
    const Slope<Real> slope{grade, self.speed() * self.inverse_desired(), self.info.dt};
    return by_model<GradeModels>(
        self, self.layout.grade, Real(0.0),
        [&]<class M>(M /*model*/, const ModelSlots& slots, MaskOf<Real> uses) {
          const Adaptation<Real> before{self.real_state(adapted), self.real_state(noticed),
                                        self.real_state(fading)};
          Adaptation<Real> after = before;
          const Real pull = M::felt(parameters_of<M>(self, slots), slope, after,
                                    [&] { return self.random_fraction(Purpose::recognition); });
          self.set(adapted, select(uses, after.adapted, before.adapted));
          self.set(noticed, select(uses, after.noticed, before.noticed));
          self.set(fading, select(uses, after.fading, before.fading));
          return pull;
        });
  }
};

}  // namespace kilopost
