// What a controller sees of the blocks of a whole road, between steps.
#pragma once

#include <span>
#include <vector>

#include "kilopost/measure/observations.hpp"
#include "kilopost/measure/records.hpp"
#include "kilopost/traffic/block.hpp"

namespace kilopost {

/// Those of the stretch, by lane and then by position.
std::vector<VehicleState> vehicle_states(const RunConstants& run, std::span<const Block> blocks,
                                         Interval stretch);

/// Those that the blocks have, by position.
std::vector<QueueRow> queue_rows(const RunConstants& run, std::span<const Block> blocks, Step now);

/// The road's start, then the on-ramps, then the off-ramps.
std::vector<QueueState> queue_states(const RunConstants& run, std::span<const Block> blocks,
                                     Step now);

}  // namespace kilopost
