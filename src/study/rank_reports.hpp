// What the ranks tell the root of their work, for run.json. Both calls are collective.
#pragma once

#include <vector>

#include "kilopost/domain/simulation.hpp"
#include "kilopost/output/reports.hpp"

namespace kilopost {

std::vector<PhaseSpread> spread_over_ranks(const World& world, const std::vector<PhaseTime>& own);

std::vector<RankReport> gather_ranks(const World& world, const Domain& domain);

}  // namespace kilopost
