// Where the vehicles are, as far as a partition needs to know.
#pragma once

#include "kilopost/traffic/run_constants.hpp"

namespace kilopost {

struct Load {
  double vehicles = 0;
  double per_metre = 0;  // the density around the average vehicle
  Ticks start = 0;       // where this rank's even share of the work begins
};

/// The load that a run is expected to start with, or to reach where there is inflow.
Load expected_load(const RunConstants& run, int rank, int ranks);

}  // namespace kilopost
