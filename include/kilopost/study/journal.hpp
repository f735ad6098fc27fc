// A sweep's record of its finished runs: a file for each shard, with a line of JSON for each run.
// Lines are only ever appended, so a kill can spoil no more than the last, which readers pass over.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "kilopost/output/reports.hpp"
#include "kilopost/parallel/shared_file.hpp"

namespace kilopost {

struct RunRecord {
  struct Number {
    std::string name;  // dotted, as in runs.csv
    std::variant<std::int64_t, double> value;
  };
  std::size_t run = 0;  // its row in runs.csv, from 0
  std::uint64_t seed = 0;
  std::vector<std::string> values;  // of the varied keys
  std::vector<Number> numbers;
  std::optional<std::string> failure;
};

/// One line, without its line end.
std::string encode_record(const RunRecord& record);
/// Nothing if the line is incomplete or damaged.
std::optional<RunRecord> decode_record(std::string_view line);

/// A sentence with the run's values, replication and seed, and what went wrong.
std::string describe_failure(const SweepShape& shape, const RunRecord& record);

/// A shard runs every `count`th row, from row `index`.
struct Shard {
  std::size_t index = 0;
  std::size_t count = 1;
};

std::filesystem::path journal_of(const std::filesystem::path& folder, Shard shard);
/// Those of every shard that has started in this folder, by name.
std::vector<std::filesystem::path> journals_in(const std::filesystem::path& folder);

/// Visits each whole record, with the offset of its line.
void read_journal(const std::filesystem::path& file,
                  const std::function<void(const RunRecord&, std::int64_t)>& visit);

class JournalWriter {
 public:
  /// Continues after the file's last whole line.
  explicit JournalWriter(const std::filesystem::path& file);

  /// The line survives a kill at once, and a power cut after the next sync.
  void append(const std::string& line);
  void sync() { file_.sync(); }

 private:
  std::int64_t bytes_;
  SharedFile file_;
};

/// Throws InputError if a sweep, which locks only its journal, is at work in the folder.
void require_no_live_sweep(const std::filesystem::path& folder);

}  // namespace kilopost
