// Times every vehicle from one kilopost to another.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"

namespace kilopost {

struct TravelTimes : Rule {
  static constexpr std::string_view name = "travel_times";
  static constexpr int revision = 1;

  struct Timed {
    Interval place;
    int departure;  // the column of the time at which the vehicle entered it, or -1 outside it
  };
  std::vector<Timed> stretches;

  explicit TravelTimes(Declarations& declare);
  void add_marks(const Geometry& geometry, Interval range, std::vector<Mark>& marks) const;
  /// The vehicle's front passed one of those marks, that many steps into the run.
  void pass(const Moment& now, const Mark& mark, double steps, bool counted, Row row,
            Tally& tally) const;
  /// The rows of the stretches that the vehicle is still on.
  void append_unfinished(const RunConstants& run, ConstRow row, Step now,
                         std::vector<TravelTimeRow>& rows) const;
  /// Counts it if it departed after the warm-up.
  static void count(const Time& time, const TravelTimeRow& row, Totals& totals);
};

}  // namespace kilopost
