// A shard's part in the folder of a sweep, which other shards may be using. For the root alone.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kilopost/output/files.hpp"
#include "kilopost/study/sweep.hpp"

namespace kilopost {

class SweepFolder {
 public:
  /// Sets the folder up, or joins the sweep that is there. Throws InputError if it may not.
  SweepFolder(const Study& study, const World& world, const SweepOptions& options,
              Observer& observer);

  /// The shard's runs that no journal had as finished when this job began.
  [[nodiscard]] const std::vector<std::size_t>& runs_to_do() const { return to_do_; }
  void take_report(const std::string& line);
  /// Says how the shard has ended, and merges the journals if they are complete.
  SweepEnd close();

 private:
  void set_up(const Study& study, const World& world);
  /// False if the sweep is to start afresh. Throws InputError if it may do neither.
  [[nodiscard]] bool may_join(const Inputs& inputs) const;
  void require_same_study(const Inputs& inputs) const;
  void note_changed_rules(const Study& study) const;
  void find_runs_to_do();
  void report_progress();

  const SweepOptions& options_;
  Observer& observer_;
  SweepShape shape_;
  std::optional<FileLock> journal_lock_;
  std::optional<JournalWriter> journal_;
  std::vector<std::size_t> to_do_;
  std::size_t shard_runs_ = 0;
  std::size_t reported_ = 0;
  std::size_t failed_ = 0;
  double synced_s_ = wall_seconds();
};

SweepShape shape_of(const Study& study, bool keep_outputs);

}  // namespace kilopost
