// From a tree to YAML that every reader takes back as it is.
#pragma once

#include <string>

#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

/// A document, in block style down to the maps and lists that fit on a line.
std::string to_yaml(const Node& map);
/// On one line.
std::string to_flow_yaml(const Node& node);

}  // namespace kilopost::input
