// What one thread has counted and recorded, of all the blocks that it advanced.
#pragma once

#include <vector>

#include "kilopost/measure/totals.hpp"
#include "kilopost/road/lane.hpp"
#include "kilopost/traffic/run_constants.hpp"

namespace kilopost {

template <class Record>
struct Stamped {
  Step step;
  Record record;
};

class Tally {
 public:
  explicit Tally(const RunConstants& run);

  /// For the vehicle's class.
  void count(ConstRow row, Count what, std::int64_t amount = 1) {
    totals(fleet_->class_of(row[identity_column]), what) += amount;
  }

  Totals totals;
  std::vector<Stamped<TripRow>> trips;
  std::vector<Stamped<TravelTimeRow>> travel_times;
  std::vector<Stamped<CollisionRow>> collisions;

 private:
  const Fleet* fleet_;
};

}  // namespace kilopost
