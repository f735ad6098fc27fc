// The ranks and threads of a job that a run has work for. The other ranks sleep.
#pragma once

#include <functional>
#include <string>

#include "kilopost/study/run.hpp"

namespace kilopost {

/// Every call is collective over the whole job.
class Crew {
 public:
  /// Says so if it leaves any rank or thread out.
  Crew(const World& job, const Needs& needs, int least_ranks, const RunOptions& options,
       Observer& observer);

  using Work = std::function<RunResult(const World& crew, const RunOptions& options)>;
  /// Calls `work` on the crew's ranks. A sleeping rank passes on a request to stop, and learns of
  /// a Refusal and of what stopped the run.
  RunResult carry_out(const Work& work) const;

 private:
  const World& job_;
  RunOptions options_;
  int ranks_;
  bool works_ = true;
};

}  // namespace kilopost
