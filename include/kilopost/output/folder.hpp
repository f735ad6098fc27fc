// A folder of results: which files in it are Kilopost's, and the copy of the inputs. For one rank.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "kilopost/scenario/load.hpp"

namespace kilopost {

namespace file_name {
inline constexpr std::string_view checkpoint = "checkpoint.h5";
inline constexpr std::string_view previous_checkpoint = "checkpoint.previous.h5";
inline constexpr std::string_view summary = "summary.json";
inline constexpr std::string_view detectors = "detectors.csv";
inline constexpr std::string_view trips = "trips.csv";
inline constexpr std::string_view travel_times = "travel_times.csv";
inline constexpr std::string_view queues = "queues.csv";
inline constexpr std::string_view collisions = "collisions.csv";
inline constexpr std::string_view final_state = "final_state.csv";
inline constexpr std::string_view field = "field.h5";
inline constexpr std::string_view field_spool = "field.spool";
inline constexpr std::string_view trajectories = "trajectories.h5";
inline constexpr std::string_view trajectory_spool = "trajectories.spool";
inline constexpr std::string_view report = "report.html";
inline constexpr std::string_view view = "view.html";
inline constexpr std::string_view scenario = "scenario.yaml";
inline constexpr std::string_view run = "run.json";
inline constexpr std::string_view lock = ".lock";

inline constexpr std::string_view study = "study.yaml";
inline constexpr std::string_view sweep = "sweep.json";
inline constexpr std::string_view runs = "runs.csv";
inline constexpr std::string_view results = "results.csv";
inline constexpr std::string_view journals = "journal";
inline constexpr std::string_view kept_runs = "runs";
}  // namespace file_name

/// Whether a file in the folder of journals is named like one.
bool is_journal(const std::filesystem::path& file);

/// The fingerprint of each copied input, by its path within the folder.
using Fingerprints = std::map<std::string, std::string>;

/// All that repeats a run or a sweep. It is held in memory because it may come from the very
/// folder that is about to be cleared.
struct Inputs {
  std::map<std::string, std::string> copies;   // the text of each, by its path within the folder
  std::vector<std::filesystem::path> sources;  // never removed

  void add(const std::vector<InputFile>& files);
  [[nodiscard]] Fingerprints fingerprints() const;
};

/// Makes the folder if it is absent. Throws InputError if it cannot be made or written.
void make_folder(const std::filesystem::path& folder);

/// The name of a file that a new start in this folder would replace; empty if there is none.
std::string first_in_the_way(const std::filesystem::path& folder, const Inputs& inputs);

/// Removes the results of an earlier run or sweep, and no other file. Its record (run.json or
/// sweep.json) is left for `store_inputs` to read.
void remove_results(const std::filesystem::path& folder, const Inputs& inputs);

/// Removes what only a finished run has, before it is continued.
void reopen_results(const std::filesystem::path& folder, const Inputs& inputs);

/// Writes the copies, and removes an earlier run's. A file in the way that Kilopost did not write
/// is renamed; the result has a sentence for each.
std::vector<std::string> store_inputs(const std::filesystem::path& folder, const Inputs& inputs);

/// Removes run.json and sweep.json.
void remove_records(const std::filesystem::path& folder);

}  // namespace kilopost
