// A section may scale every driver's time gap, as a tunnel or rain does.
#pragma once

#include <algorithm>

#include "rule.hpp"

namespace kilopost {

struct LocalTimeGaps : Rule {
  static constexpr std::string_view name = "local_time_gaps";
  static constexpr int revision = 1;

  int time_gap = no_column;

  explicit LocalTimeGaps(Declarations& declare)
      : Rule{declare.scenario.actions.takes_orders ||
             std::ranges::any_of(declare.geometry.zones,
                                 [](const Zone& zone) { return zone.time_gap_factor != 1; })} {
    if (!in_use) return;
    Layout& layout = declare.layout;
    time_gap = declare.state({"local_time_gap", "s"});
    layout.local_time_gap.column = layout.usual_time_gap.column = layout.time_gap.column = time_gap;
  }

  void start(const Moment& now, Origin origin, Row row) const {
    row.set(time_gap, wanted(now, origin.is_under_way ? now.step - 1 : now.step, row));
  }

  /// What a queue or a lane change has made of the time gap is scaled with it.
  void at_sign(const Moment& now, int /*track*/, Step step, Row row) const {
    const double local = wanted(now, step, row);
    const double ratio = local / row.get(time_gap);
    const int usual = now.layout.usual_time_gap.column;
    const int present = now.layout.time_gap.column;
    if (present != usual) row.set(present, ratio * row.get(present));
    row.set(usual, ratio * row.get(usual));
    row.set(time_gap, local);
  }

 private:
  static double wanted(const Moment& now, Step step, ConstRow row) {
    double gap = row.get(now.layout.own_time_gap);
    for (const Zone& zone : now.around.zones()) {
      if (zone.window.contains(step) && zone.place.contains(row.position())) {
        gap *= zone.time_gap_factor;
      }
    }
    return gap;
  }
};

}  // namespace kilopost
