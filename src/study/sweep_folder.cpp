#include "sweep_folder.hpp"

#include <fmt/format.h>

#include "folder_lock.hpp"
#include "kilopost/output/differences.hpp"
#include "kilopost/study/merge.hpp"
#include "kilopost/traffic/revisions.hpp"
#include "rule_changes.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr double sync_every_s = 5;
constexpr double folder_patience_s = 60;  // the shards of a job array start together

}  // namespace

SweepShape shape_of(const Study& study, bool keep_outputs) {
  return {study.keys(), study.combinations(), study.replications(), keep_outputs};
}

SweepFolder::SweepFolder(const Study& study, const World& world, const SweepOptions& options,
                         Observer& observer)
    : options_(options), observer_(observer), shape_(shape_of(study, options.keep_outputs)) {
  set_up(study, world);
  const fs::path journal = journal_of(options.folder, options.shard);
  fs::create_directories(journal.parent_path());
  if (!journal_lock_.emplace(journal, 3).granted()) {
    throw InputError(journal.string() + " is in use by another sweep");
  }
  journal_.emplace(journal);
  find_runs_to_do();
  if (!to_do_.empty()) note_changed_rules(study);
  report_progress();
}

void SweepFolder::set_up(const Study& study, const World& world) {
  const fs::path& folder = options_.folder;
  Inputs inputs;
  inputs.copies[std::string(file_name::study)] = study.resolved_yaml();
  inputs.copies[std::string(file_name::scenario)] = study.scenario_yaml();
  inputs.add(study.files());

  bool joins = false;
  const FolderLock lock(folder, folder_patience_s, observer_, [&] { joins = may_join(inputs); });
  if (joins) return;
  const bool overwrites = options_.existing == Existing::overwrite;
  if (overwrites) remove_results(folder, inputs);
  for (const std::string& sentence : store_inputs(folder, inputs)) observer_.warn(sentence);
  if (overwrites) remove_records(folder);
  Provenance provenance = provenance_of(world, options_);
  provenance.inputs = inputs.fingerprints();
  provenance.rules = all_revisions();
  write_atomically(folder / file_name::sweep,
                   sweep_json(provenance, shape_, study.loaded(0).resolved_yaml));
}

bool SweepFolder::may_join(const Inputs& inputs) const {
  const fs::path& folder = options_.folder;
  if (options_.existing == Existing::overwrite) {
    require_no_live_sweep(folder);
    return false;
  }
  // A shard writes sweep.json before any journal or result, so it is looked for last.
  const std::string found =
      journals_in(folder).empty() ? first_in_the_way(folder, inputs) : "a journal";
  if (fs::exists(folder / file_name::sweep)) {
    const bool is_new = options_.shard.count > 1 && !fs::exists(journal_of(folder, options_.shard));
    if (options_.existing == Existing::refuse && !is_new) require_vacant(folder, inputs);
    require_same_study(inputs);
    return true;
  }
  if (found.empty()) return false;
  throw InputError(
      fmt::format("{} already holds {}, but no {}; choose another folder, or give --overwrite",
                  folder.string(), found, file_name::sweep));
}

void SweepFolder::require_same_study(const Inputs& inputs) const {
  const fs::path& folder = options_.folder;
  const Fingerprints before = recorded_inputs(folder / file_name::sweep);
  std::vector<std::string> changes = file_differences(before, inputs.fingerprints());
  for (const std::string& name :
       {std::string(file_name::study), std::string(file_name::scenario)}) {
    const std::string& text = inputs.copies.at(name);
    const std::string recorded = before.contains(name) ? before.at(name) : "";
    if (recorded == fingerprint(text)) continue;
    const std::string copy = fs::exists(folder / name) ? read_file(folder / name) : "";
    if (recorded != fingerprint(copy)) changes.push_back(name + ": changed since the sweep began");
    for (std::string& line : yaml_differences(copy, text)) changes.push_back(std::move(line));
  }
  if (recorded_shape(folder / file_name::sweep).keep_outputs != shape_.keep_outputs) {
    changes.emplace_back(shape_.keep_outputs ? "--keep-outputs: was not given"
                                             : "--keep-outputs: was given");
  }
  require_same(folder.string() + " holds a different study", changes);
}

void SweepFolder::note_changed_rules(const Study& study) const {
  const fs::path file = options_.folder / file_name::sweep;
  const auto changes = changed_rules(began_with(recorded_rules(file)), [&] {
    Revisions used;
    for (std::size_t i = 0; i < study.combinations(); ++i)
      used.merge(revisions_in_use(study.scenario(i)));
    return used;
  });
  warn_of_changed_rules("this sweep", changes, observer_);
  if (changes.empty()) return;
  const FileLock lock(options_.folder / file_name::lock, folder_patience_s);
  if (lock.granted()) record_changed_rules(file, changes);
}

void SweepFolder::find_runs_to_do() {
  std::vector<bool> finished(shape_.combinations * shape_.replications);
  for (const fs::path& journal : journals_in(options_.folder)) {
    read_journal(journal, [&](const RunRecord& record, std::int64_t /*offset*/) {
      if (record.run < finished.size() && !record.failure) finished[record.run] = true;
    });
  }
  for (std::size_t run = options_.shard.index; run < finished.size(); run += options_.shard.count) {
    ++shard_runs_;
    if (!finished[run]) to_do_.push_back(run);
  }
  if (to_do_.size() < shard_runs_) {
    observer_.note(fmt::format("resuming: {} of {} runs are already finished",
                               shard_runs_ - to_do_.size(), shard_runs_));
  }
}

void SweepFolder::report_progress() {
  const std::size_t done = shard_runs_ - to_do_.size() + reported_;
  observer_.progress(
      shard_runs_ == 0 ? 1 : static_cast<double>(done) / static_cast<double>(shard_runs_),
      fmt::format("{} of {} runs", done, shard_runs_));
}

void SweepFolder::take_report(const std::string& line) {
  journal_->append(line);
  ++reported_;
  if (const RunRecord record = decode_record(line).value(); record.failure) {
    ++failed_;
    observer_.warn(describe_failure(shape_, record));
  }
  if (wall_seconds() - synced_s_ >= sync_every_s) {
    journal_->sync();
    synced_s_ = wall_seconds();
  }
  report_progress();
}

SweepEnd SweepFolder::close() {
  journal_->sync();
  const std::string took = duration_text(wall_seconds() - options_.started_s);
  if (reported_ < to_do_.size()) {
    observer_.note(fmt::format("stopped after {} with {} runs left; continue with --resume", took,
                               to_do_.size() - reported_ + failed_));
    return SweepEnd::stopped;
  }
  observer_.note(fmt::format("finished {} runs in {}", reported_ - failed_, took));

  const MergeResult merged = merge_sweep(options_.folder);
  if (merged.missing > 0) {
    observer_.note(fmt::format("{} of {} runs are left to other shards; the last one merges them",
                               merged.missing, merged.runs));
  } else {
    observer_.note(fmt::format("{} and {} are in {}", file_name::runs, file_name::results,
                               options_.folder.string()));
  }
  if (const std::size_t failed = std::max(failed_, merged.failures.size()); failed > 0) {
    observer_.warn(fmt::format("{} run(s) failed; --resume tries them again", failed));
  }
  return failed_ > 0 ? SweepEnd::some_failed : SweepEnd::finished;
}

}  // namespace kilopost
