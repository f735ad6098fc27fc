// A jam beyond the road's end, which takes only so much. What has left in excess of that is
// counted, and drivers near the end slow down in proportion to it.
#pragma once

#include "kilopost/models/vehicle.hpp"
#include "rule.hpp"

namespace kilopost {

struct LimitedOutflow : Rule {
  static constexpr std::string_view name = "limited_outflow";
  static constexpr int revision = 1;

  static constexpr double zone_m = 300;  // enough to stop at `decel` from 135 km/h
  static constexpr double decel = 2.5;   // m/s2
  static constexpr double settling_s = 2;

  int speed_at_end = no_column;

  explicit LimitedOutflow(Declarations& declare);

  /// Adds the end's count at step 0, if the stretch has the end. No other queue lies beyond it.
  static void add_empty(const RunConstants& run, Interval stretch, std::vector<EntryQueue>& queues);

  template <class Real>
  [[nodiscard]] Real influence(const auto& self, Real command) const {
    const Real most = self.real_state(speed_at_end);
    const auto heeds = most < infinity;
    if (!any(heeds)) return command;
    return select(heeds, min(command, max((most - self.speed()) / settling_s, Real(-decel))),
                  command);
  }
};

/// Of the lanes it writes only the state of LimitedOutflow.
void hold_outflow(const Moment& now, std::span<EntryQueue> queues, Lanes& lanes);

}  // namespace kilopost
