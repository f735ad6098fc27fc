#include "courtesy.hpp"

#include <algorithm>

#include "single.hpp"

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

/// The vehicle follows a leader in another lane too, braking no harder than is comfortable.
void follow_across(const Scope& scope, int track, std::size_t index, Row leader, double desire) {
  const Layout& layout = scope.layout;
  const Row self = scope.lane(track)[index];
  const double behind =
      acceleration_behind(scope, self, leader, courtesy_m, accepted_time_gap(layout, self, desire));
  lower_command(scope, track, index, max(behind, -self.get(layout.decel)));
}

/// Whether the follower can come down to the leader's speed in comfort, within the room.
bool can_stay_behind(const Scope& scope, Row follower, Row leader, double room) {
  const double closing = std::max(follower.speed() - leader.speed(), 0.0);
  return square(closing) <= 2 * follower.get(scope.layout.decel) * room;
}

bool is_stuck(const Scope& scope, Row row) {
  return scope.layout.stop_at != no_column &&
         row[scope.layout.stop_at] - row.position() < scope.scale().ticks(stuck_within_m);
}

}  // namespace

void synchronise(const Scope& scope, const LaneChange& change) {
  const Row self = scope.lane(change.track)[change.index];
  const Lane& target = scope.lane(change.track + change.side);
  for (std::size_t index = change.leader;; ++index) {
    const double gap = gap_seen(scope, self, target[index]);
    if (gap == infinity) return;
    if (target[index].speed() > self.speed() + pulling_away) return;
    const bool alongside = gap < self.get(scope.layout.min_gap);
    if (alongside && self.speed() < creep_speed && is_stuck(scope, target[index])) return;
    if (can_stay_behind(scope, self, target[index], std::max(gap, 0.0) + overlap_m)) {
      return follow_across(scope, change.track, change.index, target[index], change.desire);
    }
  }
}

void cooperate(const Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const Row self = scope.lane(change.track)[change.index];
  const Lane& target = scope.lane(change.track + change.side);
  for (std::size_t index = change.leader - 1;; --index) {
    const Row follower = target[index];
    const double gap = gap_seen(scope, follower, self);
    if (gap == infinity) return;
    const double room = gap - follower.get(layout.min_gap);
    if (can_stay_behind(
            scope, follower, self,
            follower.speed() < creep_speed ? room : std::max(room, 0.0) + overlap_m / 2)) {
      return follow_across(scope, change.track + change.side, index, self, change.desire);
    }
  }
}

}  // namespace kilopost
