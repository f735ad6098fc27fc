// Checkpoints of format 1 hold their columns by position alone.
#pragma once

#include "kilopost/measure/snapshot.hpp"
#include "kilopost/traffic/run_constants.hpp"

namespace kilopost {

/// Names the columns of such a snapshot as format 2 does. Any other stays as it is.
void migrate_format_1(const RunConstants& run, Snapshot& snapshot);

}  // namespace kilopost
