#include "lane_changes/relaxation.hpp"

#include "driving/following.hpp"
#include "kilopost/models/lane_change/lmrs.hpp"

namespace kilopost {

Relaxation::Relaxation(Declarations& declare) : Rule{declare.layout.relaxation_rate.used()} {
  if (!in_use) return;
  declare.layout.time_gap.column = declare.state({"present_time_gap", "s"});
  if (declare.changes_lanes) declare.looks(Phase::merging, declare.farthest_seen, 0);
}

void Relaxation::start(const Moment& now, Origin /*origin*/, Row row) const {
  row[now.layout.time_gap.column] = row[now.layout.usual_time_gap];
}

double accepted_time_gap(const Layout& layout, ConstRow row, double desire) {
  return Lmrs::accepted_time_gap(row.get(layout.time_gap), row.get(layout.min_time_gap),
                                 row.get(layout.usual_time_gap), desire);
}

void adopt_time_gaps(const Moment& now, const LaneChanges& changes, Lanes& lanes) {
  const Layout& layout = now.layout;
  for (const LaneChange& change : changes) {
    const Row self = lanes[change.track][change.index];
    if (self[layout.relaxation_rate] == 0) continue;
    const auto adopt = [&](Row row) {
      row.set(layout.time_gap.column, accepted_time_gap(layout, row, change.desire));
    };
    adopt(self);
    const Row follower = lanes[change.target()][change.leader - 1];
    if (gap_seen(now, follower, self) < infinity) adopt(follower);
  }
}

}  // namespace kilopost
