#include "road_ahead/slowing_for_signs.hpp"

#include <algorithm>

#include "road_ahead/speed_limits.hpp"

namespace kilopost {

SlowingForSigns::SlowingForSigns(Declarations& declare)
    : Rule{std::ranges::any_of(declare.geometry.limits, [](const SpeedLimit& limit) {
        return limit.place.from > -far_away;
      })} {
  if (in_use) would_stop_at = declare.state({"would_stop_at", position_unit, far_away});
}

void SlowingForSigns::at_sign(const Moment& now, int /*track*/, Step step, Row row) const {
  row[would_stop_at] = far_away;
  const Kind& kind = now.run.fleet.kinds()[identity::kind(row[identity_column])];
  if (!kind.variant->following.speeds.points.empty()) return;  // recorded speeds know no limit
  const std::span<const SpeedSign> signs = now.around.speed_signs(row.position(), step);
  const Ticks sight = row.position() + now.scale().ticks(sign_sight_m);
  for (std::size_t i = 1; i < signs.size() && signs[i].at <= sight; ++i) {
    const double speed = speed_allowed(now, signs[i], row);
    if (speed >= speed_allowed(now, signs[i - 1], row)) continue;
    row[would_stop_at] =
        std::min(row[would_stop_at], signs[i].at + now.scale().ticks(square(speed) / (2 * decel)));
  }
}

double SlowingForSigns::fastest(const Moment& now, ConstRow row) const {
  if (!in_use) return infinity;
  return sqrt(2 * decel * now.scale().metres(row[would_stop_at] - row.position()));
}

}  // namespace kilopost
