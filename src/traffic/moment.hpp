// What any phase may read, and none may change. All else that a phase reads or writes is in its
// signature.
#pragma once

#include "kilopost/traffic/block.hpp"

namespace kilopost {

/// The part of it that the kernels need.
struct StepInfo {
  const Layout& layout;
  const Rules& rules;
  Step step;
  std::uint64_t seed;
  double dt;
  double tick;
  Ticks sight;                              // the longest gap that a driver sees
  Ticks longest;                            // of the vehicles
  const double* recorded_speeds = nullptr;  // by kind, at the end of the step

  template <class R>
  [[nodiscard]] const R& rule() const;
};

/// One step of one block.
struct Moment : StepInfo {
  Moment(const RunConstants& of, const Block& block, Step at)
      : StepInfo{of.layout,
                 *of.rules,
                 at,
                 of.scenario.seed,
                 of.scenario.time.step,
                 of.geometry.scale.tick(),
                 of.sight,
                 of.fleet.longest()},
        run(of),
        around(block.around),
        own(block.own) {}

  [[nodiscard]] const Scale& scale() const { return run.geometry.scale; }
  [[nodiscard]] double seconds() const { return static_cast<double>(step) * dt; }
  [[nodiscard]] bool warmed_up() const { return step >= run.scenario.time.warmup; }
  [[nodiscard]] std::size_t class_of(ConstRow row) const {
    return run.fleet.class_of(row[identity_column]);
  }
  /// Only the block that has a vehicle at the start of a step counts what it does in the step.
  [[nodiscard]] bool owns(Ticks position) const { return own.contains(position); }

  const RunConstants& run;
  const Surroundings& around;
  Interval own;
};

inline double speed_m_s(const RunConstants& run, ConstRow row) {
  if (!run.scenario.road.is_cellular()) return row.speed();
  return run.geometry.scale.metres(row[speed_column]) / run.scenario.time.step;
}

}  // namespace kilopost
