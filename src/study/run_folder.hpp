// The folder of a run before its first step: claiming it, and finding where to resume.
#pragma once

#include <optional>

#include "folder_lock.hpp"
#include "kilopost/output/checkpoint.hpp"
#include "kilopost/study/run.hpp"

namespace kilopost {

/// Every call is collective.
class RunFolder {
 public:
  /// Throws Refusal if the run may not write here. Changes no result.
  RunFolder(const LoadedScenario& loaded, const World& world, const RunOptions& options,
            Provenance provenance, Observer& observer);

  /// The state to continue from; none for a new start. It can be taken once.
  std::optional<Snapshot> take_snapshot();
  /// Clears what an earlier run left, and stores the inputs.
  void open();
  /// Stores other inputs in their place. For one rank.
  void amend(Inputs inputs, const Scenario& scenario);

  [[nodiscard]] bool resumes() const { return checkpoint_.has_value(); }
  /// Whether the scenario goes on differently from the checkpoint's.
  [[nodiscard]] bool is_amended() const { return is_amended_; }
  /// With those that sleep.
  [[nodiscard]] int job_ranks() const { return provenance_.ranks; }
  /// The inputs, on the root, and the marks from which the tables continue.
  [[nodiscard]] const RunContext& context() const { return context_; }
  /// Writes run.json, on the root. Not collective.
  void record(std::string_view status, const std::optional<Performance>& performance) const;

 private:
  void describe(const Scenario& scenario);
  void claim(const LoadedScenario& loaded);
  [[nodiscard]] std::vector<std::string> differences_from(const std::string& earlier_yaml) const;
  void require_own_results() const;
  [[nodiscard]] bool has_same_past(const Checkpoint& checkpoint, const Scenario& scenario) const;
  void find_start(const Scenario& scenario);

  const World& world_;
  const RunOptions& options_;
  Observer& observer_;
  std::optional<FolderLock> lock_;
  Inputs inputs_;
  Provenance provenance_;
  RunContext context_;
  std::optional<Checkpoint> checkpoint_;
  bool is_amended_ = false;
};

}  // namespace kilopost
