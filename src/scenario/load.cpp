#include "kilopost/scenario/load.hpp"

#include "reading/document.hpp"
#include "resolve.hpp"

namespace kilopost {

LoadedScenario load_scenario(const std::filesystem::path& file,
                             const std::vector<std::string>& overrides) {
  input::Errors errors;
  input::FileStore files;
  return input::resolve(input::read_overridden(file, overrides, errors), files, errors);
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
