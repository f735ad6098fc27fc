// One run of a scenario, from its inputs to its folder of results.
#pragma once

#include <optional>
#include <string>

#include "kilopost/study/job.hpp"

namespace kilopost {

/// While a checkpoint is written or read, the state is in memory twice.
inline constexpr int copies_with_checkpoint = 2;

struct RunOptions : JobOptions {
  std::optional<double> checkpoint_every_s;
  std::optional<Step> stop_at;
  bool checkpoint_when_stopped = true;  // otherwise a stopped run is abandoned
  bool use_all_ranks = false;           // and threads, whether they pay or not
};

struct RunResult {
  std::optional<Summary> summary;  // none if the run was stopped, or the rank slept
  std::string stopped_by;          // `--stop-at`, `--max-walltime` or `a signal`
  Performance performance;         // complete on the root
};

/// Throws Refusal if this build or machine cannot run it, and returns the fewest ranks that have
/// the memory for it. Collective.
int require_possible(const Scenario& scenario, const World& world, const RunOptions& options,
                     const Needs& needs);

/// Collective. Throws Refusal before it has changed any result.
RunResult run_scenario(const LoadedScenario& loaded, const World& world, const RunOptions& options,
                       Observer& observer);

/// The same simulation with no files. Gives no summary if it was stopped. Collective.
std::optional<Summary> summarise_scenario(const Scenario& scenario, const World& world,
                                          const EngineOptions& engine,
                                          const std::function<bool()>& stop_requested);

}  // namespace kilopost
