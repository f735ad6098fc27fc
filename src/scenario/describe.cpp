#include "kilopost/scenario/describe.hpp"

#include <fmt/format.h>

#include "input_limits.hpp"
#include "keys/keys.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/steps.hpp"

namespace kilopost {
namespace {

using input::Dimension;

input::Quantity parse_option(std::string_view text, Dimension dimension, std::string_view option) {
  input::Quantity time = input::parse_quantity(text, dimension);
  if (time.value < 0 || time.value > input::max_time) {
    time.error = input::quote(text) + " is negative or absurdly long";
  }
  if (!time.error.empty()) throw InputError(fmt::format("{}: {}", option, time.error));
  return time;
}

}  // namespace

ParameterText describe_parameter(const Parameter& parameter) {
  const input::KeySpec key = input::key_of(parameter);
  if (key.form == input::KeySpec::Form::file)
    return {"", "required", "a CSV file of time and speed"};
  if (key.form == input::KeySpec::Form::choice)
    return {"", key.fallback, input::joined(key.choices)};

  std::string unit(input::si_symbol(key.dimension));
  if (key.in_cells) unit = key.dimension == Dimension::speed ? "cells/step" : "cells";
  const std::string suffix = unit.empty() ? "" : " " + unit;
  std::string fallback = fmt::format("{:.6g}{}", parameter.fallback, suffix);
  if (key.fallback.ends_with("km/h")) fallback = key.fallback;
  if (!parameter.same_as.empty()) fallback = fmt::format("same as {}", parameter.same_as);
  return {unit, fallback, fmt::format("{:.7g} to {:.7g}{}", key.low, key.high, suffix)};
}

double parse_wall_time(std::string_view text, std::string_view option) {
  const auto [days, rest] = input::split_slurm_days(text);
  return (days.empty() ? 0 : input::day * parse_option(days, Dimension::whole, option).value) +
         parse_option(rest, Dimension::duration, option).value;
}

Step parse_simulated_time(std::string_view text, const Time& time, std::string_view option) {
  double seconds = input::since_start(parse_option(text, Dimension::moment, option), time);
  if (seconds < 0) seconds += input::day;
  return input::first_step_from(seconds, time);
}

Step parse_steps(std::string_view text, const Time& time, std::string_view option) {
  const double seconds = parse_option(text, Dimension::duration, option).value;
  const std::optional<double> steps = input::whole_multiple(seconds, time.step);
  if (steps) return static_cast<Step>(*steps);
  throw InputError(fmt::format("{}: {}", option, input::not_whole_steps(seconds, time.step)));
}

}  // namespace kilopost
