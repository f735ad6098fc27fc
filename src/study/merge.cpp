#include "kilopost/study/merge.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <utility>

#include "kilopost/output/csv.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/output/reports.hpp"
#include "kilopost/study/journal.hpp"
#include "kilopost/study/statistics.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

/// Where the journals have each run, and which numbers they have. Records are read again one at a
/// time, since a million summaries would not fit in memory.
class JournalIndex {
 public:
  JournalIndex(const fs::path& folder, const SweepShape& shape)
      : files_(journals_in(folder)), places_(shape.combinations * shape.replications) {
    for (std::size_t file = 0; file < files_.size(); ++file) {
      read_journal(files_[file], [&](const RunRecord& record, std::int64_t offset) {
        if (record.run < places_.size() && record.values.size() == shape.keys.size()) {
          add(record, {file, offset, !record.failure});
        }
      });
    }
  }

  [[nodiscard]] bool has(std::size_t run) const { return places_[run].offset >= 0; }

  RunRecord record(std::size_t run) {
    const Place& place = places_[run];
    if (std::exchange(open_file_, place.file) != place.file || !stream_.is_open()) {
      stream_ = std::ifstream(files_[place.file], std::ios::binary);
    }
    std::string line;
    std::getline(stream_.seekg(place.offset), line);
    std::optional<RunRecord> found = decode_record(line);
    if (!found) throw std::runtime_error("cannot read " + files_[place.file].string());
    return std::move(*found);
  }

  /// In order of first appearance down the rows, whichever order the runs finished in.
  [[nodiscard]] std::vector<std::string> names() const {
    std::vector<std::string> names;
    names.reserve(first_seen_.size());
    for (const auto& [name, seen] : first_seen_) names.push_back(name);
    std::ranges::sort(names, {}, [&](const std::string& name) { return first_seen_.at(name); });
    return names;
  }

 private:
  struct Place {
    std::size_t file = 0;
    std::int64_t offset = -1;
    bool succeeded = false;
  };

  void add(const RunRecord& record, Place place) {
    if (places_[record.run].succeeded) return;
    places_[record.run] = place;
    for (std::size_t i = 0; i < record.numbers.size(); ++i) {
      const std::pair here(record.run, i);
      auto& seen = first_seen_.try_emplace(record.numbers[i].name, here).first->second;
      seen = std::min(seen, here);
    }
  }

  std::vector<fs::path> files_;
  std::vector<Place> places_;
  std::map<std::string, std::pair<std::size_t, std::size_t>> first_seen_;  // row, then position
  std::ifstream stream_;
  std::size_t open_file_ = 0;
};

/// A signed quantity such as `-2 %` is no formula, and stays as it was written.
std::string value_cell(const std::string& value) {
  const bool is_quantity = value.find_first_of("+-") == 0 &&
                           value.find_first_of("0123456789.") == 1 &&
                           value.find_first_of("=+@(!|&*", 1) == std::string::npos;
  return is_quantity ? csv_text(value) : csv_name(value);
}

/// The text of the two tables, built a run at a time.
class Tables {
 public:
  Tables(const SweepShape& shape, const std::vector<std::string>& names)
      : shape_(shape), samples_(names.size()) {
    CsvRow run_header(runs);
    CsvRow result_header(results);
    for (const std::string& key : shape.keys) {
      if (key != "seed") run_header.cell(csv_name(key));  // which has its own column there
      result_header.cell(csv_name(key));
    }
    run_header.cell("replication").cell("seed");
    result_header.cell("runs");
    for (const std::string& name : names) {
      columns_.emplace(name, columns_.size());
      run_header.cell(csv_name(name));
      for (const char* statistic : {".mean", ".sd", ".ci_low", ".ci_high", ".n"}) {
        result_header.cell(csv_name(name + statistic));
      }
    }
    run_header.end();
    result_header.end();
  }

  void add(const RunRecord& record) {
    const std::size_t replication = record.run % shape_.replications;
    CsvRow row(runs);
    for (std::size_t i = 0; i < shape_.keys.size(); ++i) {
      if (shape_.keys[i] != "seed") row.cell(value_cell(record.values[i]));
    }
    row.cell(std::to_string(replication)).cell(std::to_string(record.seed));
    std::vector<const RunRecord::Number*> numbers(samples_.size());
    for (const RunRecord::Number& number : record.numbers) {
      numbers[columns_.at(number.name)] = &number;
    }
    for (std::size_t column = 0; column < numbers.size(); ++column) {
      if (numbers[column] == nullptr) {
        row.cell("");
      } else if (const auto* count = std::get_if<std::int64_t>(&numbers[column]->value)) {
        row.whole(*count);
        samples_[column].add(static_cast<double>(*count));
      } else {
        row.exact(std::get<double>(numbers[column]->value));
        samples_[column].add(std::get<double>(numbers[column]->value));
      }
    }
    row.end();
    if (!record.failure) ++succeeded_;
    if (replication + 1 == shape_.replications) close_combination(record.values);
  }

  std::string runs;
  std::string results;

 private:
  void close_combination(const std::vector<std::string>& values) {
    CsvRow row(results);
    for (const std::string& value : values) row.cell(value_cell(value));
    row.whole(std::exchange(succeeded_, 0));
    for (Sample& sample : samples_) {
      row.exact(sample.mean()).exact(sample.sd());
      row.exact(sample.mean() - sample.margin()).exact(sample.mean() + sample.margin());
      row.whole(sample.count());
      sample = {};
    }
    row.end();
  }

  const SweepShape& shape_;
  std::map<std::string, std::size_t> columns_;
  std::vector<Sample> samples_;
  std::int64_t succeeded_ = 0;
};

}  // namespace

MergeResult merge_sweep(const fs::path& folder) {
  refresh_names(folder);
  const SweepShape shape = recorded_shape(folder / file_name::sweep);
  JournalIndex index(folder, shape);
  MergeResult result;
  result.runs = shape.combinations * shape.replications;
  for (std::size_t run = 0; run < result.runs; ++run) {
    if (!index.has(run) && result.missing++ == 0) result.first_missing = run;
  }
  if (result.missing > 0) return result;

  Tables tables(shape, index.names());
  for (std::size_t run = 0; run < result.runs; ++run) {
    const RunRecord record = index.record(run);
    if (record.failure) result.failures.push_back(describe_failure(shape, record));
    tables.add(record);
  }
  write_atomically(folder / file_name::runs, tables.runs);
  write_atomically(folder / file_name::results, tables.results);
  return result;
}

}  // namespace kilopost
