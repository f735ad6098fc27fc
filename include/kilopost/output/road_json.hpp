// The road as the engine lays it out, for whoever draws it. docs/output.md has the keys.
#pragma once

#include <string>

#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// With all that the scenario's changes bring, each for its time.
std::string road_json(Scenario scenario);

}  // namespace kilopost
