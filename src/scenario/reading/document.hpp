// The YAML of a scenario or a study, before any key is checked.
#pragma once

#include <filesystem>
#include <string>

#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

/// Throws InputError if the text is not a YAML map.
Node parse_document(const std::string& yaml, const Place& origin, Errors& errors);
/// Throws InputError also if the file cannot be read.
Node read_document(const std::filesystem::path& file, Errors& errors);

bool looks_like_study(const Node& document);

}  // namespace kilopost::input
