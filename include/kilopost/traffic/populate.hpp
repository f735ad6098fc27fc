// Putting vehicles on a block other than by its entries.
#pragma once

#include "kilopost/road/placement.hpp"
#include "kilopost/traffic/block.hpp"
#include "kilopost/traffic/tally.hpp"

namespace kilopost {

/// Gives an empty block its vehicles and entries of step 0.
void populate(const RunConstants& run, Placement& placement, Block& block, Tally& tally);

/// Keeps the row's position, speed and identity, and gives the rest the values of that vehicle if
/// it were placed there now. They stand in for the columns that a checkpoint lacks.
void fill_afresh(const RunConstants& run, const Block& block, Step step, int track,
                 std::span<Word> row);

}  // namespace kilopost
