#include "kilopost/traffic/tally.hpp"

#include "rules.hpp"

namespace kilopost {

Tally::Tally(const RunConstants& run)
    : totals({.classes = run.scenario.classes.size(),
              .fastest = run.rules->get<CellularChanges>().fastest_response,
              .on_ramps = run.geometry.entries.size(),
              .off_ramps = run.geometry.exits.size(),
              .timed_stretches = run.scenario.output.travel_times.size()}),
      fleet_(&run.fleet) {}

}  // namespace kilopost
