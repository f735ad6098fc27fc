#pragma once

#include <cstdint>

#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// About how much a run's results will take on the disk.
std::int64_t estimate_disk_bytes(const Scenario& scenario, std::int64_t vehicles);

}  // namespace kilopost
