#include "kilopost/traffic/stepper.hpp"

#include <chrono>
#include <utility>

#include "cellular_step.hpp"
#include "continuous_step.hpp"

namespace kilopost {
namespace {

/// Reading the clock costs as much as a small road's phase, so one step in this many is timed.
constexpr Step steps_per_sample = 61;

double& seconds_of(Phase phase, bool changes_lanes, SampledSeconds& sampled) {
  switch (phase) {
    case Phase::entries:
      return sampled.entries;
    case Phase::following:
    case Phase::moving:
      return sampled.driving;
    case Phase::collisions:
    case Phase::passing:
      return sampled.passing;
    default:
      return changes_lanes ? sampled.lane_changes : sampled.passing;
  }
}

PhaseWatcher stopwatch(bool changes_lanes, SampledSeconds& sampled) {
  using Clock = std::chrono::steady_clock;
  return {[changes_lanes, &sampled, last = Clock::now()](Phase phase) mutable {
    const Clock::time_point now = Clock::now();
    seconds_of(phase, changes_lanes, sampled) +=
        std::chrono::duration<double>(now - std::exchange(last, now)).count();
  }};
}

void keep_only(Interval stretch, Lanes& lanes) {
  for (Lane& lane : lanes) {
    if (lane.position(lane.first()) >= stretch.from && lane.position(lane.end() - 1) < stretch.to) {
      continue;
    }
    lane.keep(lane.first_from(stretch.from, lane.first()), lane.first_from(stretch.to, lane.end()));
  }
}

std::unique_ptr<StepScheme> scheme_for(const RunConstants& run) {
  if (run.scenario.road.is_cellular()) return std::make_unique<CellularStep>(run);
  return std::make_unique<ContinuousStep>(run);
}

}  // namespace

Stepper::Stepper(const RunConstants& run) : tally(run), run_(run), scheme_(scheme_for(run)) {}
Stepper::Stepper(Stepper&& other) noexcept = default;
Stepper::~Stepper() = default;

void Stepper::refit() { scheme_ = scheme_for(run_); }

void Stepper::advance(Block& block, Step from, Step to) {
  const PhaseWatcher unwatched;
  scheme_->take_up_block();
  for (Moment now(run_, block, from); now.step < to; ++now.step) {
    // The outer ghosts can no longer reach the block's own part in the steps that are left.
    keep_only(run_.reach.around(block.own, to - now.step), block.lanes);
    if (now.step % steps_per_sample == 1) {
      scheme_->step(now, block, tally, stopwatch(run_.changes_lanes, sampled));
    } else {
      scheme_->step(now, block, tally, unwatched);
    }
  }
}

}  // namespace kilopost
