// Reading a scenario file.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// Bad input. The message has a line `file:line: key: cause` for each error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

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

}  // namespace kilopost
