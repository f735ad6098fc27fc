#include "lane_changes/courtesy.hpp"

#include <algorithm>

#include "kilopost/models/lists.hpp"
#include "rules.hpp"

namespace kilopost {
namespace {

/// Below this speed no one waits for a vehicle alongside that may be stuck: both would wait for
/// ever. One that is this near to the obstacle that it is stopping for counts as stuck.
constexpr double creep_speed = 2;
constexpr double stuck_within_m = 25;
/// Those who make room leave this much more than they would for a leader, so that it is enough.
constexpr double courtesy_m = 1;
/// One who is alongside drops back if it would gain no more than this before matching speeds.
constexpr double overlap_m = 2;
/// A leader that is this much faster, in m/s, opens the gap by itself.
constexpr double pulling_away = 1;
/// One who is this near to the end of its lane is running out of it.
constexpr double urgent_within_s = 6;

double gentle_decel(const Moment& now, ConstRow row) {
  return std::min(row.get(now.layout.decel), row.get(now.layout.courtesy_decel));
}

/// A changer who is running out of lane brakes at `decel`, so a follower must brake harder than
/// that to fall behind it. Otherwise the changer comes to a stop, and then stops the next lane.
double yielding_decel(const Moment& now, ConstRow follower, ConstRow changer) {
  const Ticks left = now.rule<Obstacles>().stop_of(changer) - changer.position();
  const bool urgent = changer.speed() > crawling_speed &&
                      left < now.scale().ticks(urgent_within_s * changer.speed());
  return std::max(gentle_decel(now, follower), urgent ? follower.get(now.layout.urgent_decel) : 0);
}

/// The command for following a leader in another lane, braking at `decel` at most.
double across(const Moment& now, ConstRow self, ConstRow leader, double desire, double decel) {
  const double time_gap = accepted_time_gap(now.layout, self, desire);
  return max(acceleration_behind(now, self, leader, courtesy_m, time_gap), -decel);
}

/// A following model plans for `decel`, so it starts too late for a stop at a gentler rate, and
/// then drives past. Such a driver brakes evenly from the start for one who stands.
double even_stop(const Moment& now, ConstRow follower, ConstRow leader, double room) {
  const double gentle = gentle_decel(now, follower);
  const double closing = follower.speed() - leader.speed();
  const bool starts_late = gentle < follower.get(now.layout.decel);
  if (!starts_late || leader.speed() >= creep_speed || closing <= 0 || room <= 0) return infinity;
  return -square(closing) / (2 * room + overlap_m);
}

/// Whether the follower can come down to the leader's speed at that rate, within the room.
bool can_stay_behind(ConstRow follower, ConstRow leader, double room, double decel) {
  return square(std::max(follower.speed() - leader.speed(), 0.0)) <= 2 * decel * room;
}

bool is_stuck(const Moment& now, ConstRow row) {
  return now.rule<Obstacles>().stop_of(row) - row.position() < now.scale().ticks(stuck_within_m);
}

/// The changer follows the nearest leader in the target lane that it can stay behind. It passes
/// those nearer, as it would even if it braked.
void synchronise(const Moment& now, const Lanes& lanes, const LaneChange& change,
                 Commands& commands) {
  const ConstRow self = lanes[change.track][change.index];
  const Lane& target = lanes[change.target()];
  for (std::size_t index = change.leader;; ++index) {
    const double gap = gap_seen(now, self, target[index]);
    if (gap == infinity) return;
    if (target[index].speed() > self.speed() + pulling_away) return;
    const bool alongside = gap < self.get(now.layout.min_gap);
    if (alongside && self.speed() < creep_speed && is_stuck(now, target[index])) return;
    const double decel = gentle_decel(now, self);
    if (can_stay_behind(self, target[index], std::max(gap, 0.0) + overlap_m, decel)) {
      return commands.lower(change.track, change.index,
                            across(now, self, target[index], change.desire, decel));
    }
  }
}

/// The nearest follower that can stay behind the changer in comfort makes room. Those nearer
/// drive on: by braking they would only keep the gap closed for longer.
void cooperate(const Moment& now, const Lanes& lanes, const LaneChange& change,
               Commands& commands) {
  const Layout& layout = now.layout;
  const ConstRow self = lanes[change.track][change.index];
  const Lane& target = lanes[change.target()];
  for (std::size_t index = change.leader - 1;; --index) {
    const ConstRow follower = target[index];
    const double gap = gap_seen(now, follower, self);
    if (gap == infinity) return;
    const double room = gap - follower.get(layout.min_gap);
    const double usable =
        follower.speed() < creep_speed ? room : std::max(room, 0.0) + overlap_m / 2;
    const double decel = yielding_decel(now, follower, self);
    if (can_stay_behind(follower, self, usable, decel)) {
      commands.lower(change.target(), index, even_stop(now, follower, self, room));
      return commands.lower(change.target(), index,
                            across(now, follower, self, change.desire, decel));
    }
  }
}

/// Nishimura et al., section 3.2.3: only a vehicle that is wholly ahead is followed across lanes,
/// by the driver's own model. Their equation 5 has no value for one alongside.
double behind_one_ahead(const Moment& now, ConstRow self, ConstRow leader) {
  return max(acceleration_behind(now, self, leader), -gentle_decel(now, self));
}

void synchronise_with_one_ahead(const Moment& now, const Lanes& lanes, const LaneChange& change,
                                Commands& commands) {
  const ConstRow self = lanes[change.track][change.index];
  const Lane& target = lanes[change.target()];
  std::size_t index = change.leader;
  while (gap_seen(now, self, target[index]) <= 0) ++index;
  if (gap_seen(now, self, target[index]) == infinity) return;
  if (self.speed() < creep_speed && is_stuck(now, target[index])) return;
  commands.lower(change.track, change.index, behind_one_ahead(now, self, target[index]));
}

/// The nearest follower that is wholly behind makes room, unless it has another vehicle of the
/// changer's lane ahead of it. One who has crept too near to be of use drives on.
void cooperate_with_one_ahead(const Moment& now, const Lanes& lanes, const LaneChange& change,
                              Commands& commands) {
  const Lane& own = lanes[change.track];
  const ConstRow self = own[change.index];
  for (std::size_t index = change.leader - 1;; --index) {
    const ConstRow follower = lanes[change.target()][index];
    const double gap = gap_seen(now, follower, self);
    if (gap == infinity) return;
    if (gap <= (follower.speed() < creep_speed ? self.get(now.layout.min_gap) : 0)) continue;
    if (gap_seen(now, follower, own[change.index - 1]) > 0) return;
    return commands.lower(change.target(), index, behind_one_ahead(now, follower, self));
  }
}

}  // namespace

void open_gaps(const Moment& now, const Lanes& lanes, const LaneWishes& wishes,
               Commands& commands) {
  for (const LaneWishes::Wanted& wish : wishes.list) {
    const LaneChange& change = wish.change;
    const bool only_ahead = lanes[change.track][change.index][now.layout.lane_change.model] ==
                            static_cast<Word>(LaneChangeModels::index_of<Nishimura>());
    if (wish.synchronises) {
      (only_ahead ? synchronise_with_one_ahead : synchronise)(now, lanes, change, commands);
    }
    if (wish.signals) {
      (only_ahead ? cooperate_with_one_ahead : cooperate)(now, lanes, change, commands);
    }
  }
}

}  // namespace kilopost
