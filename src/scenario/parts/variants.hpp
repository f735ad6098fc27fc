// How a variant's overrides combine with its class.
#pragma once

#include "kilopost/text/yaml/node.hpp"

namespace kilopost::input {

/// Gives the variant all that its class says and it does not. Their maps of parameters merge,
/// unless they name different models.
void inherit(const Node& vehicle_class, Node& variant);

/// The reverse, for a class whose variants are complete: the class keeps just what they all share.
void factor_variants(Node& vehicle_class);

}  // namespace kilopost::input
