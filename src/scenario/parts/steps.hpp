// From times as they are written to steps of the run.
#pragma once

#include "reading/cursor.hpp"

namespace kilopost::input {

/// Seconds since the start. A clock time more than 12 hours before it is on the next day.
double since_start(const Quantity& moment, const Time& time);

Step first_step_from(double seconds, const Time& time);

struct ActiveSteps {
  Step begin = 0;
  Step end = never;
};

/// Of an open map with the keys `begin` and `end`. Clock times that would put the whole of it
/// before the start are on the next day.
ActiveSteps read_active_steps(const Cursor& map);

}  // namespace kilopost::input
