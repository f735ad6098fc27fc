// The tables that close a run on the terminal.
#pragma once

#include <string>

#include "kilopost/output/reports.hpp"

namespace kilopost {

std::string phase_table(const Performance& performance);

/// In a sentence or three.
std::string finding(const Summary& summary);

/// The summary's main measures, the counts of the named detectors, and then the counters.
std::string headline_tables(const Summary& summary);

}  // namespace kilopost
