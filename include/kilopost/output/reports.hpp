// The JSON files: summary.json, and the records of how a run or a sweep was made.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kilopost/measure/records.hpp"
#include "kilopost/measure/snapshot.hpp"
#include "kilopost/output/folder.hpp"

namespace kilopost {

struct BuildInfo {
  std::string version;
  std::string commit;  // `unknown` outside a checkout
  std::string compiler;
};
BuildInfo build_info();

/// How a job was started.
struct Provenance {
  std::vector<std::string> command_line;
  int ranks = 1;
  int threads = 1;
  std::string simd;
  std::int64_t started = 0;  // Unix time
  Fingerprints inputs = {};
  Revisions rules = {};                         // of a run those in use, and of a sweep all
  std::vector<std::string> changed_rules = {};  // since the job began
};

/// A phase's seconds, over the ranks.
struct PhaseSpread {
  std::string name;
  double min = 0;
  double mean = 0;
  double max = 0;
};

struct RankReport {
  double from_m = 0;
  double to_m = 0;
  std::int64_t vehicles = 0;
  std::int64_t blocks = 0;
  std::int64_t peak_memory_bytes = 0;
};

/// One job's part of a run.
struct Performance {
  int ranks_used = 1;
  int threads_used = 1;
  double from_s = 0;  // simulated time
  double to_s = 0;
  std::int64_t updates = 0;
  double setup_seconds = 0;
  double loop_seconds = 0;
  double total_seconds = 0;
  std::vector<PhaseSpread> phases;
  std::vector<RankReport> domains;

  [[nodiscard]] double updates_per_second() const {
    return loop_seconds > 0 ? static_cast<double>(updates) / loop_seconds : 0;
  }
};

struct SweepShape {
  std::vector<std::string> keys;
  std::size_t combinations = 0;
  std::size_t replications = 0;
  bool keep_outputs = false;
};

std::string summary_json(const Summary& summary);
/// Its numbers by dotted name. Throws InputError unless it is a summary.json of a known format.
std::map<std::string, double> recorded_summary(const std::filesystem::path& record);

/// The status is `running`, `stopped` or `finished`. A running job has no performance yet.
std::string run_json(const Provenance& provenance, std::string_view status,
                     const std::optional<Performance>& performance);

/// `first_scenario` is the resolved YAML of the first run.
std::string sweep_json(const Provenance& provenance, const SweepShape& shape,
                       const std::string& first_scenario);
/// Throws InputError unless the file is a sweep.json of a known format.
SweepShape recorded_shape(const std::filesystem::path& record);

/// The rules that a sweep.json lists, if any.
Revisions recorded_rules(const std::filesystem::path& record);
/// Replaces its `changed_rules`.
void record_changed_rules(const std::filesystem::path& record,
                          const std::vector<std::string>& changes);

/// The inputs that a run.json or sweep.json lists; none if the file is absent or unreadable.
Fingerprints recorded_inputs(const std::filesystem::path& record);

}  // namespace kilopost
