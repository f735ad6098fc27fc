// What actions do to a block between steps, when it holds no ghosts.
#pragma once

#include <span>

#include "kilopost/traffic/block.hpp"

namespace kilopost {

/// Brings the next arrivals and the meters in line with the scenario's flows and rates.
void adapt_entries(const RunConstants& run, Block& block);

/// Shows the initial vehicles what changes at step 0, as a later step shows it by itself.
void show_first_signs(const RunConstants& run, Block& block);

/// The orders are sorted by id. Those for vehicles elsewhere are passed over.
void give_orders(const RunConstants& run, std::span<const Order> orders, Step step, Block& block);

}  // namespace kilopost
