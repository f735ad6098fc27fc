// The state of one lane of an entry, or of an exit or a road's end with a limited capacity. Like a
// vehicle, it has ghosts in the blocks nearby.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kilopost/road/columns.hpp"

namespace kilopost {

/// One arrival of a stream, from which the next can be worked out.
struct Arrival {
  std::int64_t number = -1;  // among those of this lane
  std::int64_t draws = 0;    // among those of all lanes that share the stream
  double demand = 0;         // the integral of the flow up to it
  double seconds = 0;        // infinite when there are no more
};

/// A member that a checkpoint lacks keeps its value here.
struct EntryQueue {
  static constexpr std::int64_t road_end = -2;

  Ticks at = 0;
  std::int64_t stream = 0;
  Arrival arriving;            // the next to join the queue
  Arrival entering;            // the head of the queue, or the same as `arriving` if that is empty
  double capacity_speed = -1;  // of the head, once known
  double meter_rate = 0;
  double meter_credit = 0;
  std::int64_t occupied = 0;  // lane-steps for which the meter's loop was covered
  double longest_m = 0;       // since the warm-up
  std::int64_t exit = -1;     // the off-ramp, if it is one, or road_end
  double leaving = 0;         // vehicles in its queue, or promised a place there

  [[nodiscard]] bool is_entry() const { return exit == -1; }
  [[nodiscard]] bool is_exit() const { return exit >= 0; }
  /// Of an entry with a given flow.
  [[nodiscard]] std::int64_t waiting() const {
    return std::max(arriving.number - entering.number, std::int64_t{0});
  }

  /// One for each word, in order.
  static std::vector<Column> columns() {
    return {{"position", position_unit},
            {"stream"},
            {"arriving.number"},
            {"arriving.draws"},
            {"arriving.demand", "veh"},
            {"arriving.time", "s"},
            {"entering.number"},
            {"entering.draws"},
            {"entering.demand", "veh"},
            {"entering.time", "s"},
            {"capacity_speed", "m/s"},
            {"meter_rate", "veh/s"},
            {"meter_credit", "veh"},
            {"occupied"},
            {"longest", "m"},
            {"exit"},
            {"leaving", "veh"}};
  }
};

}  // namespace kilopost
