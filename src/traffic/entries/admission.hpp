// Whether the head of a queue fits behind the vehicle ahead, and how fast it enters.
#pragma once

#include <optional>

#include "entries/arrivals.hpp"
#include "moment.hpp"

namespace kilopost {

struct Admission {
  double speed = 0;   // m/s, or cells per step
  Ticks advance = 0;  // how far it has come since it could first have entered
  double steps_ago = 0;
};

/// Kuroyanagi's rule: a vehicle appears whenever the last is far and fast enough, at its speed.
bool gap_rule_allows(const Moment& now, const Inflow& inflow, Ticks at, ConstRow leader);

/// None if the vehicle must wait. The queue keeps what need not be worked out again meanwhile.
std::optional<Admission> admission_of(const Moment& now, const Stream& stream, ConstRow row,
                                      ConstRow leader, EntryQueue& queue);

}  // namespace kilopost
