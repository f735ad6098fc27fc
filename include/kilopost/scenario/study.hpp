// Reading a study file: a scenario and the values to run it with.
#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "kilopost/scenario/load.hpp"

namespace kilopost {

/// Whether the file has a study's keys rather than a scenario's. Throws InputError.
bool is_study(const std::filesystem::path& file);

/// Both are empty where a case leaves the key alone.
struct VariedValue {
  std::string yaml;  // as `--set KEY=` takes it
  std::string text;  // for a table: a scalar without YAML's quotes
};

/// Cheap to copy. Every method may be called from several threads at once.
class Study {
 public:
  /// Reads the study and all that it names, and validates every combination. An override changes
  /// the study's own key if it names one, and otherwise the scenario's. Throws InputError.
  explicit Study(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

  /// `name` if the cases have one, those of `cases`, then those of `vary`, as written.
  [[nodiscard]] const std::vector<std::string>& keys() const;
  /// The cases vary slowest and the last key of `vary` fastest.
  [[nodiscard]] std::size_t combinations() const;
  [[nodiscard]] std::size_t replications() const;

  /// One for each of keys().
  [[nodiscard]] std::vector<VariedValue> values(std::size_t combination) const;
  /// Its seed is the scenario's + replication. Reads no file.
  [[nodiscard]] Scenario scenario(std::size_t combination, std::size_t replication = 0) const;
  /// The same with its resolved text and files, as load_scenario gives them.
  [[nodiscard]] LoadedScenario loaded(std::size_t combination, std::size_t replication = 0) const;

  /// The study with its ranges listed. Saved beside scenario_yaml() as scenario.yaml, and with
  /// files() copied, it repeats the sweep.
  [[nodiscard]] const std::string& resolved_yaml() const;
  /// The scenario with the fixed overrides applied. Defaults are left out, because they may depend
  /// on what is varied.
  [[nodiscard]] const std::string& scenario_yaml() const;
  [[nodiscard]] const std::vector<InputFile>& files() const;
  /// Of the study and of all its combinations, each once.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

 private:
  struct State;
  std::shared_ptr<const State> state_;
};

}  // namespace kilopost
