// What a run measures, as rows ready to be written. Classes are indices into the scenario's list;
// times are seconds from the start; NaN stands for "no value".
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "kilopost/scenario/detectors.hpp"

namespace kilopost {

inline constexpr int all_lanes = -1;

struct DetectorRow {
  const Detector* detector = nullptr;  // valid while the row is being recorded
  int lane = all_lanes;
  double begin_s = 0;
  double end_s = 0;
  std::int64_t count = 0;
  double flow_veh_h = 0;
  double occupancy = 0;
  double speed_km_h = 0;
  double harmonic_speed_km_h = 0;
  double density_veh_km = 0;
};

/// One space-time cell of the whole carriageway, by Edie's definitions.
struct FieldRow {
  double begin_s = 0;
  double end_s = 0;
  double from_m = 0;
  double to_m = 0;
  double flow_veh_h = 0;
  double density_veh_km = 0;
  double speed_km_h = 0;
};

/// A row of trajectories.h5 or final_state.csv.
struct VehicleRow {
  double time_s = 0;
  std::int64_t id = 0;
  std::int64_t vehicle_class = 0;
  std::int64_t lane = 0;
  double position_m = 0;
  double speed_m_s = 0;
};

/// An origin or exit is the index of a ramp, or one of these.
inline constexpr std::int64_t road_terminus = -1;    // the road's `start` or `end`
inline constexpr std::int64_t placed_at_start = -2;  // an `initial` vehicle

struct TripRow {
  std::int64_t id = 0;
  std::int64_t vehicle_class = 0;
  std::int64_t origin = road_terminus;
  std::int64_t exit = road_terminus;
  double entry_time_s = 0;
  double exit_time_s = 0;
  double travel_time_s = 0;
  double distance_m = 0;
  std::int64_t entry_lane = 0;
  std::int64_t exit_lane = 0;
  std::int64_t lane_changes = 0;
  double speed_deficit_km_h = 0;  // desired minus mean speed
  std::int64_t cut_ins = 0;       // suffered
  std::int64_t missed_goal_lane = 0;
  std::int64_t missed_exits = 0;
  double wait_s = 0;
  double delay_s = 0;
};

/// One vehicle's time over one of Output::travel_times.
struct TravelTimeRow {
  std::int64_t stretch = 0;
  std::int64_t id = 0;
  std::int64_t vehicle_class = 0;
  std::int64_t origin = road_terminus;
  double departure_s = 0;
  double travel_time_s = 0;
  std::int64_t finished = 1;  // if not, it is taken to drive the rest at its desired speed
};

/// The queue of an entry or of an exit, over its lanes.
struct QueueRow {
  double time_s = 0;
  std::int64_t ramp = road_terminus;
  bool is_exit = false;
  double vehicles = 0;
  double length_m = 0;
};

struct CollisionRow {
  double time_s = 0;
  double position_m = 0;
  std::int64_t lane = 0;
  std::int64_t follower_id = 0;
  std::int64_t follower_class = 0;
  std::int64_t leader_id = 0;
  std::int64_t leader_class = 0;
  double closing_speed_m_s = 0;
};

/// Takes rows as the run goes. Every call is collective, and each rank passes its own part of a
/// batch, which may be empty. A table is its batches in turn, each in the order of the ranks.
class Recorder {
 public:
  virtual ~Recorder() = default;
  virtual void detectors(std::span<const DetectorRow> /*rows*/) {}
  virtual void field(std::span<const FieldRow> /*rows*/) {}
  virtual void trajectories(std::span<const VehicleRow> /*rows*/) {}
  virtual void trips(std::span<const TripRow> /*rows*/) {}
  virtual void travel_times(std::span<const TravelTimeRow> /*rows*/) {}
  virtual void queues(std::span<const QueueRow> /*rows*/) {}
  virtual void collisions(std::span<const CollisionRow> /*rows*/) {}
  virtual void final_state(std::span<const VehicleRow> /*rows*/) {}
};

/// One number of summary.json, such as {"classes", "car", "speed_km_h"}.
struct SummaryNumber {
  std::vector<std::string> path;
  std::variant<std::int64_t, double> value;
};
using Summary = std::vector<SummaryNumber>;

}  // namespace kilopost
