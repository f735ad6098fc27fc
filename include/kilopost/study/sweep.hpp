// Every run of a study, spread over the ranks and their threads.
#pragma once

#include "kilopost/scenario/study.hpp"
#include "kilopost/study/job.hpp"
#include "kilopost/study/journal.hpp"

namespace kilopost {

struct SweepOptions : JobOptions {
  Shard shard;
  /// If set, a run has this many ranks and all their threads. Otherwise it has one thread.
  std::optional<int> ranks_per_run;
  bool keep_outputs = false;
};

enum class SweepEnd { finished, stopped, some_failed };

/// The most that any one combination needs.
struct StudyNeeds {
  std::int64_t vehicles = 0;
  std::int64_t memory_bytes = 0;
  std::int64_t output_bytes = 0;
};
/// Collective.
StudyNeeds study_needs(const Study& study, const World& world);

/// Runs the shard's unfinished runs, and merges the journals if no other shard has any left.
/// Collective. Throws Refusal before it has changed any file.
SweepEnd run_sweep(const Study& study, const World& world, const SweepOptions& options,
                   Observer& observer);

}  // namespace kilopost
