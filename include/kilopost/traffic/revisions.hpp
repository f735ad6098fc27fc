// Which traffic rules and models this program has, so that a resumed job can tell if they changed.
#pragma once

#include "kilopost/measure/snapshot.hpp"
#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

Revisions all_revisions();

/// Of those, the ones that bear on the scenario.
Revisions revisions_in_use(const Scenario& scenario);

}  // namespace kilopost
