// The scenario format's own words, for the command line and for editors.
#pragma once

#include <string>
#include <string_view>

#include "kilopost/models/parameter.hpp"
#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// The JSON Schema (draft 7) of a scenario file.
std::string scenario_schema();

struct ParameterText {
  std::string unit;      // `m/s`; empty for a plain number or a choice
  std::string fallback;  // `120 km/h`, `same as accel` or `required`
  std::string range;     // `0 to 100 m/s`, or the choices
};

ParameterText describe_parameter(const Parameter& parameter);

/// Seconds, from `90`, `30 min`, `12:00:00` or SLURM's `2-12:00:00`. Throws InputError, which names
/// `option`.
double parse_wall_time(std::string_view text, std::string_view option);

/// The first step at or after a duration (`15 min`) or a clock time (`6:30`). Throws InputError,
/// which names `option`.
Step parse_simulated_time(std::string_view text, const Time& time, std::string_view option);

/// A length of simulated time that is whole steps. Throws InputError, which names the option.
Step parse_steps(std::string_view text, const Time& time, std::string_view option);

}  // namespace kilopost
