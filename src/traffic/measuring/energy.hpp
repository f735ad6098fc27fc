// The work at each vehicle's wheels, from which its powertrain gives fuel, CO2 and electricity.
#pragma once

#include "kilopost/measure/account.hpp"
#include "kilopost/models/powertrains.hpp"
#include "road_ahead/grades.hpp"

namespace kilopost {

struct Energy : Rule {
  static constexpr std::string_view name = "energy";
  static constexpr int revision = 1;

  int rolling = no_column;
  int drag = no_column;
  int pushing = no_column;
  int braking = no_column;
  std::vector<EnergySource> sources;  // by kind

  explicit Energy(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;
  /// For a vehicle that has been on the road for so many seconds.
  void charge(const RunConstants& run, ConstRow row, double seconds, Account& account) const;

  template <class Real>
  void before_move(const auto& self, const Motion<Real>& motion) const {
    const StepInfo& info = self.info;
    const Real work = Powertrain::work<Real>(
        self.speed(), motion.speed, motion.distance,
        info.rule<Grades>().under<Real>(self) + self.real_state(rolling), self.real_state(drag));
    self.set(pushing, self.real_state(pushing) + max(work, Real(0.0)));
    self.set(braking, self.real_state(braking) - min(work, Real(0.0)));
  }
};

}  // namespace kilopost
