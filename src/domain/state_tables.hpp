// Turning blocks into tables and back. Every row starts with its position, so the tables can be
// dealt out to any partition: that serves restarts and rebalancing alike.
#pragma once

#include <string_view>
#include <vector>

#include "kilopost/measure/snapshot.hpp"
#include "rank_domain.hpp"

namespace kilopost {

/// Throws unless a saved state fits the scenario.
void require_fit(bool fits);

/// Throws if there is none.
StateTable& table_named(std::string_view name, std::vector<StateTable>& tables);

StateTable empty_table(std::string name, std::vector<Column> columns);

/// `columns` are those that the blocks' vehicles have.
std::vector<StateTable> tables_of(const RunConstants& run, const Columns& columns,
                                  const std::vector<Block>& blocks);

/// Takes tables like those of `tables_of` at this step, split over the ranks anywhere. Their
/// columns are found by name, and one that is absent takes its default.
void fill_from_tables(const RunConstants& run, const World& world, Step step,
                      std::vector<StateTable> tables, RankDomain& domain);

}  // namespace kilopost
