#include "reading/document.hpp"

#include <fmt/format.h>

#include "input_limits.hpp"
#include "kilopost/text/input_error.hpp"
#include "kilopost/text/text_file.hpp"
#include "kilopost/text/yaml/parse.hpp"

namespace kilopost::input {

Node parse_document(const std::string& yaml, const Place& origin, Errors& errors) {
  Node root = parse_yaml(yaml, origin, errors);
  if (root.is_map()) return root;
  throw InputError(fmt::format("{}: {}; expected lines of `key: value`", root.place.text(),
                               root.is_null() ? "the file is empty" : "not a scenario or a study"));
}

Node read_document(const std::filesystem::path& file, Errors& errors) {
  return parse_document(read_text_file(file, max_yaml_bytes), place_of_file(file), errors);
}

bool looks_like_study(const Node& document) {
  const auto has = [&](std::string_view key) { return document.find(key) != nullptr; };
  return !has("road") && (has("scenario") || has("vary") || has("cases") || has("replications"));
}

}  // namespace kilopost::input
