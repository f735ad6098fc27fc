#include "run_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "kilopost/output/differences.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/study/journal.hpp"
#include "kilopost/traffic/revisions.hpp"
#include "rule_changes.hpp"

namespace kilopost {

namespace fs = std::filesystem;

RunFolder::RunFolder(const LoadedScenario& loaded, const World& world, const RunOptions& options,
                     Provenance provenance, Observer& observer)
    : world_(world), options_(options), observer_(observer), provenance_(std::move(provenance)) {
  refuse_together(world, [&] {
    if (world.is_root()) claim(loaded);
  });
  if (options.existing == Existing::resume) find_start(loaded.scenario);
}

void RunFolder::describe(const Scenario& scenario) {
  provenance_.inputs = inputs_.fingerprints();
  provenance_.rules = revisions_in_use(scenario);
  context_ = {
      inputs_.copies.at(std::string(file_name::scenario)), provenance_.inputs, {}, all_revisions()};
}

void RunFolder::claim(const LoadedScenario& loaded) {
  constexpr double patience_s = 3;  // the ranks of a job that was just killed take a moment to go
  inputs_.copies[std::string(file_name::scenario)] = loaded.resolved_yaml;
  inputs_.add(loaded.files);
  describe(loaded.scenario);

  const fs::path& folder = options_.folder;
  lock_.emplace(folder, patience_s, observer_, [&] {
    require_no_live_sweep(folder);
    if (options_.existing == Existing::refuse) require_vacant(folder, inputs_);
    if (options_.existing != Existing::resume) return;
    if (fs::exists(folder / file_name::sweep)) {
      throw InputError(folder.string() +
                       " holds a sweep, which `kilopost sweep --resume` continues");
    }
    if (!fs::exists(folder / file_name::checkpoint) &&
        !fs::exists(folder / file_name::previous_checkpoint)) {
      require_own_results();
    }
  });
}

/// An earlier release wrote none of the keys that have come since. Reading its text gives it those.
std::vector<std::string> RunFolder::differences_from(const std::string& earlier_yaml) const {
  const auto against = [&](const std::string& yaml) {
    return yaml_differences(yaml, context_.scenario, "time.duration");
  };
  std::vector<std::string> differences = against(earlier_yaml);
  try {
    if (!differences.empty()) {
      differences = against(load_scenario_text(earlier_yaml, options_.folder).resolved_yaml);
    }
  } catch (const InputError&) {
    // It is no scenario today, so it differs in any case.
  }
  return differences;
}

/// Starting afresh replaces the folder's results, so finished ones must be of this scenario.
void RunFolder::require_own_results() const {
  const fs::path& folder = options_.folder;
  if (!fs::exists(folder / file_name::run)) {
    const std::string name = first_in_the_way(folder, {});
    if (name.empty()) return;
    throw InputError(
        fmt::format("{} holds {}, but no run to resume; choose another folder, or give --overwrite",
                    folder.string(), name));
  }
  const fs::path before = folder / file_name::scenario;
  if (!fs::exists(folder / file_name::summary) || !fs::exists(before)) return;
  require_same(folder.string() + " holds the results of a different scenario",
               differences_from(read_file(before)));
}

/// The folder must still have the files that the checkpoint's scenario named.
bool RunFolder::has_same_past(const Checkpoint& checkpoint, const Scenario& scenario) const {
  try {
    LoadedScenario before = load_scenario_text(checkpoint.context.scenario, options_.folder);
    Inputs files;
    files.add(before.files);
    return file_differences(checkpoint.context.inputs, files.fingerprints()).empty() &&
           same_until(checkpoint.snapshot.step, std::move(before.scenario), scenario);
  } catch (const InputError&) {
    return false;
  }
}

void RunFolder::find_start(const Scenario& scenario) {
  CheckpointSearch search = find_checkpoint(world_, options_.folder);
  checkpoint_ = std::move(search.found);
  if (!checkpoint_ && !search.rejected.empty()) {
    throw Refusal(fmt::format("{}\nNo checkpoint is left to resume from; --overwrite starts again.",
                              fmt::join(search.rejected, "\n")));
  }
  if (!checkpoint_) {
    observer_.note("no checkpoint to resume from: starting afresh");
    return;
  }

  const std::string file = checkpoint_->file.string();
  const Step step = checkpoint_->snapshot.step;
  const std::string reached = duration_text(static_cast<double>(step) * scenario.time.step);
  std::array<std::int64_t, 1> amended{0};
  refuse_together(world_, [&] {
    if (!world_.is_root()) return;
    const RunContext& before = checkpoint_->context;
    auto changes = differences_from(before.scenario);
    for (std::string& line : file_differences(before.inputs, context_.inputs)) {
      changes.push_back(std::move(line));
    }
    amended[0] = !changes.empty() && has_same_past(*checkpoint_, scenario) ? 1 : 0;
    if (amended[0] == 0) {
      require_same(
          fmt::format("{} is from a different scenario, and only what acts after {} may change",
                      file, reached),
          changes);
    }
    if (step > scenario.time.duration) {
      throw InputError(fmt::format("time.duration: {} has already reached {}", file, reached));
    }
  });
  world_.max(amended);
  is_amended_ = amended[0] != 0;
  context_.marks = checkpoint_->context.marks;
  for (const std::string& problem : search.rejected) {
    observer_.warn(problem + "; falling back to the previous checkpoint");
  }
  if (checkpoint_->version != build_info().version) {
    observer_.warn(fmt::format("{} is from version {}, whose results may differ from this one's",
                               file, checkpoint_->version));
  }
  context_.rules = began_with(checkpoint_->context.rules);
  provenance_.changed_rules = changed_rules(context_.rules, [&] { return provenance_.rules; });
  warn_of_changed_rules("this run", provenance_.changed_rules, observer_);
  observer_.note(fmt::format("resuming at {} from {}{}", reached, file,
                             is_amended_ ? ", with changes that act after it" : ""));
}

std::optional<Snapshot> RunFolder::take_snapshot() {
  if (!checkpoint_) return std::nullopt;
  return std::move(checkpoint_->snapshot);
}

void RunFolder::open() {
  const fs::path& folder = options_.folder;
  if (world_.is_root()) {
    if (!checkpoint_) {
      remove_results(folder, inputs_);
    } else {
      // A rejected checkpoint must not later take the place of the good one.
      const fs::path latest = folder / file_name::checkpoint;
      if (checkpoint_->file != latest) fs::rename(checkpoint_->file, latest);
      reopen_results(folder, inputs_);
    }
    for (const std::string& sentence : store_inputs(folder, inputs_)) observer_.warn(sentence);
    inputs_ = {};
    fs::remove(folder / file_name::sweep);
    record("running", std::nullopt);
  }
  barrier(world_);
}

void RunFolder::amend(Inputs inputs, const Scenario& scenario) {
  inputs_ = std::move(inputs);
  describe(scenario);
  for (const std::string& sentence : store_inputs(options_.folder, inputs_))
    observer_.warn(sentence);
  inputs_ = {};
  record("running", std::nullopt);
}

void RunFolder::record(std::string_view status,
                       const std::optional<Performance>& performance) const {
  if (!world_.is_root()) return;
  write_atomically(options_.folder / file_name::run, run_json(provenance_, status, performance));
}

}  // namespace kilopost
