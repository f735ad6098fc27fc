#include "kilopost/scenario/load.hpp"

#include <fmt/format.h>

#include "keys/overrides.hpp"
#include "kilopost/text/yaml/parse.hpp"
#include "reading/document.hpp"
#include "resolve.hpp"

namespace kilopost {

LoadedScenario load_scenario(const std::filesystem::path& file,
                             const std::vector<std::string>& overrides) {
  input::Errors errors;
  input::Node tree = input::read_document(file, errors);
  if (input::looks_like_study(tree)) {
    throw InputError(
        fmt::format("{}: this is a study; run it with `kilopost sweep`", file.string()));
  }
  for (const std::string& text : overrides) {
    if (const auto value = input::parse_override(text, errors)) {
      input::apply_override(tree, input::scenario_keys(), *value, errors);
    }
  }
  input::FileStore files;
  return input::resolve(std::move(tree), files, errors);
}

LoadedScenario load_scenario_text(const std::string& yaml, const std::filesystem::path& folder,
                                  const std::string& name) {
  input::Errors errors;
  input::FileStore files;
  const input::Place origin = {
      std::make_shared<const input::TextSource>(input::TextSource{name, folder})};
  return input::resolve(input::parse_document(yaml, origin, errors), files, errors);
}

}  // namespace kilopost
