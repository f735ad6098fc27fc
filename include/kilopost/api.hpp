// Kilopost as a library: load a scenario, run it, and read its results. See docs/api.md.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace kilopost::api {

/// What the command reports with status 2. The message names the file, line, key and cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// As in "0.1.0".
std::string version();

/// The folder of a finished run, whether `Scenario::run` or the command wrote it.
class Results {
 public:
  /// Throws InputError unless the folder holds a finished run.
  explicit Results(std::filesystem::path folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// summary.json by dotted name, such as "vehicles.exited". NaN stands for no value.
  [[nodiscard]] const std::map<std::string, double>& summary() const { return summary_; }

  /// Reads a column of a table, such as ("trips", "travel_time_s"). NaN stands for no value.
  /// Throws InputError if there is no such table or column, or if the column holds text.
  [[nodiscard]] std::vector<double> numbers(const std::string& table,
                                            const std::string& column) const;
  /// The same for any column of a CSV table, such as ("detectors", "lane").
  [[nodiscard]] std::vector<std::string> texts(const std::string& table,
                                               const std::string& column) const;

 private:
  std::filesystem::path folder_;
  std::map<std::string, double> summary_;
};

/// None of these changes a result.
struct RunOptions {
  int threads = 0;         // 0: OMP_NUM_THREADS, or else every core that the process may use
  bool overwrite = false;  // otherwise a folder that holds results is refused
  /// Called a few times a second, on the calling thread, with the fraction that is done.
  std::function<void(double)> progress = {};
};

/// A checked scenario. Cheap to copy.
class Scenario {
 public:
  /// Each override is "KEY=VALUE", as `--set` takes it. Throws InputError.
  explicit Scenario(const std::filesystem::path& file,
                    const std::vector<std::string>& overrides = {});

  /// The scenario with every default and override filled in.
  [[nodiscard]] const std::string& yaml() const;
  /// What the command would warn of: input that is valid, but seldom meant.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Simulates in this process, as one rank, and writes what `kilopost run` writes.
  /// Throws InputError before it has changed any file, and another std::exception if it fails.
  Results run(const std::filesystem::path& folder, const RunOptions& options = {}) const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace kilopost::api
