// Filling blocks, and turning them into tables and back. Every row starts with its position, so
// the tables can be dealt out to any partition: that serves restarts and rebalancing alike.
#pragma once

#include <vector>

#include "domain.hpp"

namespace kilopost {

/// Throws unless a saved state fits the scenario.
void require_fit(bool fits);

void place_initial_state(const Setting& setting, const World& world, RankDomain& domain,
                         std::vector<Workspace>& workspaces);

std::vector<StateTable> tables_of(const Setting& setting, const std::vector<Block>& blocks);

/// Takes the tables of `tables_of`, split over the ranks anywhere.
void fill_from_tables(const Setting& setting, const World& world, std::vector<StateTable> tables,
                      RankDomain& domain);

}  // namespace kilopost
