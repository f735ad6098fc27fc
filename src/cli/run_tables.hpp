// The tables that close a run on the terminal.
#pragma once

#include <string>

#include "kilopost/output/reports.hpp"

namespace kilopost {

std::string phase_table(const Performance& performance);

/// The summary's main numbers, and the counts of the named detectors.
std::string headline_tables(const Summary& summary);

}  // namespace kilopost
