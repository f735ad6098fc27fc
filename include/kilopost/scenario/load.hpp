// Reading a scenario file.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "kilopost/scenario/scenario.hpp"
#include "kilopost/text/input_error.hpp"

namespace kilopost {

struct InputFile {
  std::filesystem::path source;
  std::string copy;  // as `resolved_yaml` names it: inputs/NAME
};

struct LoadedScenario {
  Scenario scenario;
  std::string resolved_yaml;  // every default and override filled in; loads to the same scenario
  std::vector<InputFile> files;
  std::vector<std::string> warnings;  // of what is valid, but seldom meant
};

/// Each override is `KEY=VALUE`, as given to `--set`. Throws InputError.
LoadedScenario load_scenario(const std::filesystem::path& file,
                             const std::vector<std::string>& overrides = {});

/// Of UTF-8 text whose relative paths count from `folder`. Messages call the text `name`. Throws
/// InputError.
LoadedScenario load_scenario_text(const std::string& yaml, const std::filesystem::path& folder,
                                  const std::string& name = "scenario");

}  // namespace kilopost
