#include "road_ahead/speed_limits.hpp"

#include <algorithm>

#include "kilopost/models/random.hpp"

namespace kilopost {
namespace {

/// Above a new limit, the desired speed stays at this share of the speed until it meets the limit.
/// A model such as the IDM would otherwise take a lower limit for an emergency.
constexpr double easing_share = 0.85;

}  // namespace

SpeedLimits::SpeedLimits(Declarations& declare)
    : Rule{!declare.geometry.limits.empty() || declare.scenario.actions.takes_orders} {
  if (in_use) declare.layout.desired.column = declare.state({"limited_desired_speed", "m/s"});
}

void SpeedLimits::start(const Moment& now, Origin /*origin*/, Row row) const {
  obey_speed_limit(now, now.step, row);
}

void SpeedLimits::at_sign(const Moment& now, int /*track*/, Step step, Row row) const {
  obey_speed_limit(now, step, row);
}

double limit_heeded(const Moment& now, const SpeedSign& sign, ConstRow row) {
  double limit = sign.limit;
  for (const auto& [speed, compliance] : sign.partly_heeded) {
    // A driver draws once, so one who heeds a limit heeds all that more drivers heed.
    if (random_fraction(now.seed, Purpose::compliance, row.id(), 0) < compliance) {
      limit = std::min(limit, speed);
    }
  }
  return row.get(now.layout.limit_factor) * limit;
}

double speed_allowed(const Moment& now, const SpeedSign& sign, ConstRow row) {
  return std::min(row.get(now.layout.own_desired) * sign.factor, limit_heeded(now, sign, row));
}

void obey_speed_limit(const Moment& now, Step step, Row row) {
  const Layout& layout = now.layout;
  // An order may have put its own speed below the one that it has wanted so far.
  const double most = std::max(row.get(layout.own_desired), row.get(layout.desired));
  const double limit = speed_allowed(now, now.around.speed_signs(row.position(), step)[0], row);
  const double desired = std::min(most, std::max(limit, easing_share * row.speed()));
  row.set(layout.desired.column, desired);
  row.set(layout.inverse_desired.column, 1 / desired);
  row[identity_column] &= ~identity::easing;
  if (desired > limit) {
    row[identity_column] |= identity::easing;
    row[mark_column] = -far_away;
  }
}

}  // namespace kilopost
