// A scenario that gains changes and orders while it runs, and the files that then repeat the run.
#pragma once

#include <map>
#include <memory>
#include <span>

#include "kilopost/scenario/load.hpp"

namespace kilopost {

class ScenarioEditor {
 public:
  /// As load_scenario.
  ScenarioEditor(const std::filesystem::path& file, const std::vector<std::string>& overrides);
  ScenarioEditor(const ScenarioEditor& other);
  ScenarioEditor& operator=(const ScenarioEditor&) = delete;
  ~ScenarioEditor();

  /// Its scenario has the actions so far, and its YAML and files are those that were loaded.
  [[nodiscard]] const LoadedScenario& loaded() const;
  /// Before a run that will be given actions is started.
  void expect_actions();

  /// Takes `KEY=VALUE`, and returns its warnings. Throws InputError, and then has added nothing.
  std::vector<std::string> set(Step now, const std::string& assignment);
  /// They are of one step, and have passed why_no_order.
  void add(std::span<const Order> orders);

  [[nodiscard]] std::string yaml() const;
  /// The texts of the files that `yaml` names, by their paths in a folder of results.
  [[nodiscard]] std::map<std::string, std::string> copies() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kilopost
