#include "measuring/safety.hpp"

#include "kilopost/models/following/idm.hpp"
#include "rules.hpp"

namespace kilopost {
namespace {

bool cuts_in(const Moment& now, ConstRow self, ConstRow follower) {
  const Layout& layout = now.layout;
  const double gap = gap_seen(now, follower, self);
  return gap < infinity &&
         gap < Idm::desired_gap(
                   follower.speed(), follower.speed() - self.speed(), follower.get(layout.min_gap),
                   follower.get(layout.usual_time_gap),
                   Idm::braking_scale(follower.get(layout.accel), follower.get(layout.decel)));
}

}  // namespace

void note_cut_ins(const Moment& now, const SideNeighbours& neighbours, const LaneChanges& changes,
                  Lanes& lanes, Tally& tally) {
  const auto& manoeuvres = now.rule<Manoeuvres>();
  for (const LaneChange& change : changes) {
    const ConstRow self = lanes[change.track][change.index];
    const int target = change.target();
    Row follower = lanes[target][change.leader - 1];
    if (!cuts_in(now, self, follower)) continue;
    if (change.counted && now.warmed_up()) {
      ++tally.totals.cut_ins(now.class_of(follower), now.class_of(self));
    }
    if (manoeuvres.is_shadow(follower)) {
      follower = lanes[manoeuvres.home_track(follower, target)]
                      [twin_of(now, lanes, neighbours, target, change.leader - 1)];
    }
    now.rule<Trips>().add(&TripCounts::cut_ins, follower);
  }
}

}  // namespace kilopost
