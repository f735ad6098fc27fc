#include "kilopost/traffic/tally.hpp"

#include "rules.hpp"

namespace kilopost {

Tally::Tally(const RunConstants& run)
    : totals(run.scenario.classes.size(), run.rules->get<CellularChanges>().fastest_response),
      fleet_(&run.fleet) {}

}  // namespace kilopost
