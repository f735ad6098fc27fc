#include "kilopost/output/folder.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "kilopost/output/files.hpp"
#include "kilopost/output/reports.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

// The checkpoints go first, so that a kill never leaves one without its tables.
constexpr std::array result_files = {file_name::previous_checkpoint,
                                     file_name::checkpoint,
                                     file_name::summary,
                                     file_name::detectors,
                                     file_name::trips,
                                     file_name::travel_times,
                                     file_name::queues,
                                     file_name::collisions,
                                     file_name::final_state,
                                     file_name::field,
                                     file_name::field_spool,
                                     file_name::trajectories,
                                     file_name::trajectory_spool,
                                     file_name::runs,
                                     file_name::results};
constexpr std::array record_files = {file_name::run, file_name::sweep};

std::vector<fs::path> entries_of(const fs::path& folder) {
  if (!fs::is_directory(folder)) return {};
  return {fs::directory_iterator(folder), fs::directory_iterator()};
}

bool holds(const fs::path& file, std::string_view text) {
  return fs::is_regular_file(file) && fs::file_size(file) == text.size() && read_file(file) == text;
}

void remove_unless_source(const fs::path& file, const Inputs& inputs) {
  std::error_code absent;
  const auto is_file = [&](const fs::path& source) { return fs::equivalent(source, file, absent); };
  if (std::ranges::none_of(inputs.sources, is_file)) fs::remove(file);
}

void remove_if_empty(const fs::path& folder) {
  if (fs::is_directory(fs::symlink_status(folder)) && fs::is_empty(folder)) fs::remove(folder);
}

/// Whether a kill left this file on its way to becoming one of ours, or a lock for that.
bool is_draft(const std::string& name) {
  const auto drafts = [&](std::string_view own) { return name.starts_with(own); };
  const bool is_open_mpis = name.find(".part-") != std::string::npos && name.ends_with(".lock");
  return (name.ends_with(".part") || is_open_mpis) &&
         (std::ranges::any_of(result_files, drafts) || std::ranges::any_of(record_files, drafts) ||
          drafts(file_name::scenario) || drafts(file_name::study));
}

void remove_drafts(const fs::path& folder) {
  for (const fs::path& file : entries_of(folder)) {
    if (is_draft(file.filename().string())) fs::remove(file);
  }
}

/// Beside a run's or a sweep's record, the pages are of results that are about to change.
void remove_stale_report(const fs::path& folder) {
  const auto recorded = [&](std::string_view record) { return fs::exists(folder / record); };
  if (std::ranges::none_of(record_files, recorded)) return;
  fs::remove(folder / file_name::report);
  fs::remove(folder / file_name::view);
}

/// The copies that an earlier run recorded, and that nobody has changed since.
std::vector<std::string> own_copies(const fs::path& folder) {
  std::vector<std::string> names;
  for (const std::string_view record : record_files) {
    for (const auto& [name, hash] : recorded_inputs(folder / record)) {
      const bool is_copy = name == file_name::scenario || name == file_name::study ||
                           fs::path(name).parent_path() == "inputs";
      if (is_copy && fs::is_regular_file(folder / name) &&
          fingerprint(read_file(folder / name)) == hash) {
        names.push_back(name);
      }
    }
  }
  return names;
}

/// NAME.original.EXT, or NAME.original2.EXT and so on if that is taken.
fs::path unused_name(const fs::path& file) {
  for (int number = 1;; ++number) {
    const std::string mark = number == 1 ? "original" : fmt::format("original{}", number);
    fs::path name = fs::path(file).replace_extension(mark + file.extension().string());
    if (!fs::exists(name)) return name;
  }
}

}  // namespace

bool is_journal(const fs::path& file) {
  return file.filename().string().starts_with("shard-") && file.extension() == ".jsonl";
}

void Inputs::add(const std::vector<InputFile>& files) {
  for (const InputFile& file : files) {
    copies[file.copy] = read_file(file.source);
    sources.push_back(file.source);
  }
}

Fingerprints Inputs::fingerprints() const {
  Fingerprints hashes;
  for (const auto& [name, text] : copies) hashes[name] = fingerprint(text);
  return hashes;
}

void make_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0) error = {errno, std::generic_category()};
  if (error) {
    throw InputError(
        fmt::format("cannot write results to {}: {}", folder.string(), error.message()));
  }
}

std::string first_in_the_way(const fs::path& folder, const Inputs& inputs) {
  for (const std::span<const std::string_view> names :
       {std::span<const std::string_view>(record_files), {result_files}}) {
    for (const std::string_view name : names) {
      if (fs::exists(folder / name)) return std::string(name);
    }
  }
  for (const auto& [name, text] : inputs.copies) {
    if (fs::exists(folder / name) && !holds(folder / name, text)) return name;
  }
  return {};
}

void remove_results(const fs::path& folder, const Inputs& inputs) {
  for (const std::string_view name : result_files) remove_unless_source(folder / name, inputs);
  remove_drafts(folder);
  remove_stale_report(folder);
  for (const fs::path& file : entries_of(folder / file_name::journals)) {
    if (is_journal(file)) fs::remove(file);
  }
  if (!fs::exists(folder / file_name::sweep)) return;

  remove_if_empty(folder / file_name::journals);
  const Inputs no_copies = {{}, inputs.sources};
  for (const fs::path& run : entries_of(folder / file_name::kept_runs)) {
    const bool numbered =
        run.filename().string().find_first_not_of("0123456789") == std::string::npos;
    if (!numbered || !fs::is_directory(fs::symlink_status(run))) continue;
    remove_results(run, no_copies);
    store_inputs(run, no_copies);
    remove_records(run);
    fs::remove(run / file_name::lock);
    remove_if_empty(run);
  }
  remove_if_empty(folder / file_name::kept_runs);
}

void reopen_results(const fs::path& folder, const Inputs& inputs) {
  fs::remove(folder / file_name::summary);
  remove_stale_report(folder);
  remove_unless_source(folder / file_name::final_state, inputs);
  remove_drafts(folder);
}

std::vector<std::string> store_inputs(const fs::path& folder, const Inputs& inputs) {
  const std::vector<std::string> earlier = own_copies(folder);
  std::vector<std::string> renamed;
  for (const auto& [name, text] : inputs.copies) {
    const fs::path file = folder / name;
    if (holds(file, text)) continue;
    if (fs::exists(file) && std::ranges::count(earlier, name) == 0) {
      const fs::path aside = unused_name(file);
      fs::rename(file, aside);
      renamed.push_back(fmt::format("your {} is kept as {}", file.string(), aside.string()));
    }
    fs::create_directories(file.parent_path());
    write_atomically(file, text);
  }
  for (const std::string& name : earlier) {
    if (inputs.copies.contains(name)) continue;
    remove_unless_source(folder / name, inputs);
    remove_if_empty(folder / "inputs");
  }
  return renamed;
}

void remove_records(const fs::path& folder) {
  for (const std::string_view record : record_files) fs::remove(folder / record);
}

}  // namespace kilopost
