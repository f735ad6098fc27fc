// A ramp's signal, at a fixed rate or at ALINEA's.
#pragma once

#include "entries/arrivals.hpp"
#include "rule.hpp"

namespace kilopost {

struct Meters : Rule {
  static constexpr std::string_view name = "meters";
  static constexpr int revision = 3;

  explicit Meters(Declarations& declare);
};

/// Once a step. Says whether the signal is green.
bool run_meter(const Moment& now, const Stream& stream, const Lanes& lanes, EntryQueue& queue);

/// The most speed at which the head of the queue reaches the ramp's start. Infinite for one who
/// meets no signal, or finds it green.
double speed_past_meter(const Moment& now, const Stream& stream, const EntryQueue& queue,
                        ConstRow row);

/// The rate of a meter, or of none, that takes over from one that had this rate.
double rate_to_go_on_with(const Meter* meter, double rate);

}  // namespace kilopost
