// The traffic at one instant, as a controller reads it.
#pragma once

#include <cstdint>
#include <limits>

namespace kilopost {

struct VehicleState {
  std::int64_t id = 0;
  std::int64_t vehicle_class = 0;
  std::int64_t lane = 0;
  double position_m = 0;
  double speed_m_s = 0;
  double length_m = 0;
  // Of the next vehicle in its lane, if that is within the drivers' sight.
  double gap_m = std::numeric_limits<double>::infinity();
  std::int64_t leader_id = -1;
  double leader_speed_m_s = std::numeric_limits<double>::quiet_NaN();
};

/// Of an entry or an exit, over its lanes.
struct QueueState {
  double vehicles = 0;
  double length_m = 0;
  double meter_rate_veh_h = std::numeric_limits<double>::quiet_NaN();
};

}  // namespace kilopost
