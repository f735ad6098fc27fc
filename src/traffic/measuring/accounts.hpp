// What each vehicle's travel has cost so far. Its account is added to the totals when it leaves or
// the run ends, and what it held at the end of the warm-up is taken off. So the steps between cost
// nothing, and those who wait or have not arrived count like the rest.
#pragma once

#include "kilopost/measure/account.hpp"
#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"

namespace kilopost {

struct Accounts : Rule {
  static constexpr std::string_view name = "accounts";
  static constexpr int revision = 1;

  int wait = no_column;  // where there are entries
  // Where there are limits: the time that they have cost up to a place, and cost a metre beyond it.
  int limited_time = no_column;
  int limited_to = no_column;
  int limited_pace = no_column;

  explicit Accounts(Declarations& declare);
  void start(const Moment& now, Origin origin, Row row) const;
  void at_sign(const Moment& now, int track, Step step, Row row) const;
  /// The limit that holds at this place and step is the vehicle's from there on.
  void note_limit(const Moment& now, Ticks at, Row row) const;
  void note_lap(const Moment& now, ConstRow row, Tally& tally) const;

  /// Of a vehicle whose front is at a place that many steps into the run. `wrapped` is that place
  /// on the road's own lap.
  [[nodiscard]] Account of(const RunConstants& run, ConstRow row, Ticks at, Ticks wrapped,
                           double steps) const;
  /// Those of the vehicles in an entry's queue.
  static void post_waiting(const RunConstants& run, const EntryQueue& queue, Step now, int sign,
                           Totals& totals);
};

/// In s/m, at the speed that the driver itself desires, whatever it is ordered.
double free_pace(const RunConstants& run, ConstRow row);

}  // namespace kilopost
