// Continuous lane changes. All are decided on the state at the start of the step. During the step
// a changer and its new follower heed both lanes; at its end the changer is in the new one.
#include <algorithm>

#include "courtesy.hpp"
#include "heeding.hpp"
#include "kilopost/models/following/idm.hpp"
#include "single.hpp"

namespace kilopost {
namespace {

std::span<const std::uint32_t> find_equal(Scope& scope, int track, int column, Word mask,
                                          Word value) {
  std::uint32_t* indices = scope.work.indices.data();
  return {indices, scope.setting.kernels.find_equal(view_of(scope.lane(track)), column, mask, value,
                                                    indices)};
}

void find_neighbours(Scope& scope) {
  for (int track = 0; track < scope.tracks(); ++track) {
    Workspace::Track& scratch = scope.scratch(track);
    for (const int side : {slow_side, fast_side}) {
      if (track + side < 0 || track + side >= scope.tracks()) continue;
      scope.setting.kernels.merge(view_of(scope.lane(track)), view_of(scope.lane(track + side)),
                                  scratch.ahead[side_index(side)].data());
      const int watcher = track + 2 * side;
      if (scope.layout.signal == no_column || watcher < 0 || watcher >= scope.tracks()) continue;
      const auto found = find_equal(scope, track, scope.layout.signal, ~Word{0}, to_bits(side));
      std::vector<std::uint32_t>& signalling = scratch.signalling[side_index(side)];
      signalling.assign(found.begin(), found.end());
      signalling.push_back(static_cast<std::uint32_t>(scope.lane(track).end()));
    }
  }
}

Neighbourhood neighbourhood_of(const Scope& scope, int track) {
  const std::span<const RouteNeed> needs = scope.block.around.route_needs();
  Neighbourhood around{track, {}, needs.data(), needs.data() + needs.size()};
  const auto exists = [&](int other) { return other >= 0 && other < scope.tracks(); };
  for (int side = slow_side; side <= fast_side; ++side) {
    if (!exists(track + side)) continue;
    Neighbourhood::Track& beside = around.tracks[static_cast<std::size_t>(side + 1)];
    beside.lane = view_of(scope.lane(track + side));
    beside.acceleration = scope.scratch(track + side).acceleration.data();
    if (side == 0) continue;
    beside.ahead = scope.scratch(track).ahead[side_index(side)].data();
    beside.barred = scope.block.around.barred(track + side);
    if (scope.layout.signal == no_column || !exists(track + 2 * side)) continue;
    beside.beyond = view_of(scope.lane(track + 2 * side));
    beside.signalling = scope.scratch(track + 2 * side).signalling[side_index(-side)].data();
  }
  return around;
}

/// Whatever its model accepts, a gap must let the follower stop if the leader brakes its hardest.
bool can_stop_behind(const Scope& scope, Row follower, Row leader) {
  const double gap = gap_seen(scope, follower, leader);
  if (gap == infinity) return true;
  const auto braking_distance = [&](Row row) {
    return square(row.speed()) / (2 * row.get(scope.layout.max_decel));
  };
  return gap > follower.speed() * scope.info.dt +
                   std::max(braking_distance(follower) - braking_distance(leader), 0.0);
}

/// A class's `max_lane` gives way to an obstacle that must be passed.
bool may_use(const Scope& scope, const LaneChange& change) {
  const Row self = scope.lane(change.track)[change.index];
  const int fastest = scope.setting.fleet.max_lane(self[identity_column]);
  return fastest == max_lanes || change.side == slow_side ||
         scope.setting.geometry.lane_number(change.track, self.position()) < fastest ||
         (scope.layout.stop_at != no_column && self[scope.layout.stop_at] != far_away);
}

bool fits(const Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const Row self = scope.lane(change.track)[change.index];
  const Lane& target = scope.lane(change.track + change.side);
  if (!can_stop_behind(scope, self, target[change.leader]) ||
      !can_stop_behind(scope, target[change.leader - 1], self)) {
    return false;
  }
  if (layout.stop_at == no_column) return true;
  // It must be able to stop in comfort for an obstacle there that it is not already stopping for.
  const Ticks sight = self.position() + scope.scale().ticks(obstacle_sight_m);
  const std::span<const Obstacle> obstacles =
      scope.block.around.obstacles({self.position() + 1, sight + 1});
  return std::none_of(obstacles.begin(), obstacles.end(), [&](const Obstacle& obstacle) {
    const Ticks at = obstacle.place.from;
    return obstacle.track == change.track + change.side && at != self[layout.stop_at] &&
           obstacle.window.contains(scope.info.step) &&
           braking_to_stop(scope, self, at) > self.get(layout.decel);
  });
}

/// The index of the other half of a vehicle that is in two lanes, or the lane's end.
std::size_t twin_of(const Scope& scope, int track, std::size_t index) {
  const Row row = scope.lane(track)[index];
  const int side = change::twin_side(row[scope.layout.change]);
  const Lane& beside = scope.lane(track + side);
  auto twin = static_cast<std::size_t>(scope.scratch(track).ahead[side_index(side)][index]);
  while (beside.position(--twin) == row.position()) {
    if (beside[twin].id() == row.id()) return twin;
  }
  return beside.end();
}

/// A cut-in is a change that lands closer than the new follower's s* (Nishimura, section 4.1).
void note_cut_in(Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const int target = change.track + change.side;
  const Row self = scope.lane(change.track)[change.index];
  Row follower = scope.lane(target)[change.leader - 1];
  const double gap = gap_seen(scope, follower, self);
  if (gap == infinity) return;
  const double wanted =
      Idm::desired_gap(follower.speed(), follower.speed() - self.speed(),
                       follower.get(layout.min_gap), follower.get(layout.usual_time_gap),
                       Idm::braking_scale(follower.get(layout.accel), follower.get(layout.decel)));
  if (gap >= wanted) return;
  if (scope.owns(self.position()) && scope.warmed_up()) {
    ++scope.work.totals.cut_ins(scope.class_of(follower), scope.class_of(self));
  }
  if (layout.trip_counts == no_column) return;
  if (is_shadow(layout, follower)) {
    const Lane& home = scope.lane(home_track(layout, follower, target));
    follower = home[twin_of(scope, target, change.leader - 1)];
  }
  auto counts = follower.get<TripCounts>(layout.trip_counts);
  ++counts.cut_ins;
  follower.set(layout.trip_counts, counts);
}

void adopt_time_gaps(const Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const Row self = scope.lane(change.track)[change.index];
  if (self[layout.relaxation_rate] == 0) return;
  const auto adopt = [&](Row row) {
    row.set(layout.time_gap.column, accepted_time_gap(layout, row, change.desire));
  };
  adopt(self);
  const Row follower = scope.lane(change.track + change.side)[change.leader - 1];
  if (gap_seen(scope, follower, self) < infinity) adopt(follower);
}

void heed_both_lanes(const Scope& scope, const LaneChange& change) {
  const int target = change.track + change.side;
  const Row self = scope.lane(change.track)[change.index];
  const Row follower = scope.lane(target)[change.leader - 1];
  lower_command(scope, change.track, change.index,
                acceleration_behind(scope, self, scope.lane(target)[change.leader]));
  if (gap_seen(scope, follower, self) < infinity) {
    lower_command(scope, target, change.leader - 1, acceleration_behind(scope, follower, self));
  }
  if (scope.layout.stop_at != no_column) {
    self[scope.layout.stop_at] = obstacle_for(scope, self, target, scope.info.step);
  }
}

/// A vehicle and its shadow both take the lower of their commands, and so stay together.
void join_shadows(Scope& scope) {
  const int column = scope.layout.change;
  for (int track = 0; track < scope.tracks(); ++track) {
    for (const std::uint32_t index :
         find_equal(scope, track, column, change::is_shadow, change::is_shadow)) {
      const Word word = scope.lane(track)[index][column];
      const int home = track + change::twin_side(word);
      const std::size_t twin = twin_of(scope, track, index);
      lower_command(scope, home, twin, command_of(scope, track, index));
      scope.scratch(track).acceleration[index] = scope.scratch(home).acceleration[twin];
      if (word >> change::end_shift <= scope.info.step + 1) {
        scope.work.changes.push_back({.track = track, .index = index});
        scope.work.changes.push_back({.track = home, .index = twin});
      }
    }
  }
}

void end_change(const Scope& scope, const LaneChange& half) {
  const Row row = scope.lane(half.track)[half.index];
  if (is_shadow(scope.layout, row)) scope.scratch(half.track).edits.remove(half.index);
  row[scope.layout.change] = 0;
}

void begin_change(Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const Row old_row = scope.lane(change.track)[change.index];
  const Step duration = old_row[layout.duration];
  const Step end = scope.info.step + 1 + duration;
  if (layout.ready_step != no_column) old_row[layout.ready_step] = end + old_row[layout.pause];
  for (const int column : {layout.wish_age, layout.signal}) {
    if (column != no_column) old_row[column] = 0;
  }
  if (layout.stop_at != no_column) {
    old_row[layout.stop_at] =
        obstacle_for(scope, old_row, change.track + change.side, scope.info.step + 1);
  }
  const Row new_row = insert_into_target(scope, change);
  if (duration == 0) return scope.scratch(change.track).edits.remove(change.index);
  new_row[layout.change] =
      end << change::end_shift | (change.side == fast_side ? change::toward_fast : 0);
  old_row[layout.change] = new_row[layout.change] | change::is_shadow;
}

}  // namespace

void decide_lane_changes(Scope& scope) {
  Workspace& work = scope.work;
  find_neighbours(scope);
  // Every wish is found before any command is lowered, since wishes read the commands.
  work.wanted.clear();
  for (int track = 0; track < scope.tracks(); ++track) {
    const std::size_t found =
        scope.setting.kernels.wish(scope.info, neighbourhood_of(scope, track), work.wishes.data());
    for (const WishEvent& wish : std::span(work.wishes).first(found)) {
      work.wanted.emplace_back(track, wish);
    }
  }
  for (const auto& [track, wish] : work.wanted) {
    const Row self = scope.lane(track)[wish.index];
    const auto leader =
        static_cast<std::size_t>(scope.scratch(track).ahead[side_index(wish.side)][wish.index]);
    const LaneChange change{track,  wish.side,   wish.index,
                            leader, wish.desire, scope.owns(self.position())};
    if (!may_use(scope, change)) continue;
    if (wish.safe && fits(scope, change)) {
      work.changes.push_back(change);
      continue;
    }
    if (wish.synchronises) synchronise(scope, change);
    if (wish.signals) cooperate(scope, change);
  }
  settle_rivalries(scope, scope.info.sight);
  for (const LaneChange& change : work.changes) {
    note_cut_in(scope, change);
    adopt_time_gaps(scope, change);
  }
  for (const LaneChange& change : work.changes) heed_both_lanes(scope, change);
  if (scope.layout.change != no_column) join_shadows(scope);
}

void carry_out_lane_changes(Scope& scope) {
  for (const LaneChange& change : scope.work.changes) {
    if (change.cancelled) continue;
    if (change.side == 0) {
      end_change(scope, change);
    } else {
      begin_change(scope, change);
    }
  }
  scope.work.changes.clear();
}

}  // namespace kilopost
