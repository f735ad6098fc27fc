// `--set KEY=VALUE`, and a study's values, which work the same way.
#pragma once

#include "keys/keys.hpp"
#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

/// Puts the value at the dotted path that is its key, making what is missing on the way.
void apply_override(Node& document, const KeySpec& keys, const Node& value, Errors& errors);

}  // namespace kilopost::input
