// A limit caps a driver's desired speed, and a section may scale it. It is renewed only at a sign
// or when one switches.
#pragma once

#include "rule.hpp"

namespace kilopost {

struct SpeedLimits : Rule {
  static constexpr std::string_view name = "speed_limits";
  static constexpr int revision = 1;

  explicit SpeedLimits(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;
  void at_sign(const Moment& now, int track, Step step, Row row) const;
};

/// The sign's limit as this driver takes it, or infinity.
double limit_heeded(const Moment& now, const SpeedSign& sign, ConstRow row);

/// The speed that the driver wants beyond the sign.
double speed_allowed(const Moment& now, const SpeedSign& sign, ConstRow row);

/// Sets the desired speed by the limit that holds where the vehicle is, at this step or the next.
void obey_speed_limit(const Moment& now, Step step, Row row);

}  // namespace kilopost
