#include "orders/ordered_lanes.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

bool obeys_lane_order(const Moment& now, ConstRow row) {
  const auto is_near = [&](Ticks place, double metres) {
    return place - row.position() < now.scale().ticks(metres);
  };
  const auto& goals = now.rule<Goals>();
  return row[now.rule<OrderedLanes>().track] != 0 &&
         !is_near(now.rule<Obstacles>().stop_of(row), LaneBans::near_end_m) &&
         !(goals.in_use && is_near(row[goals.goal_at], LaneBans::near_exit_m));
}

/// Whether the track is a lane here, and stays one for longer than the order would then hold.
bool leads_on(const Moment& now, int track, Ticks position) {
  const Interval ahead{position, position + now.scale().ticks(2 * LaneBans::near_end_m)};
  return now.run.geometry.stretch_at(position).has(track) &&
         std::ranges::none_of(now.around.obstacles(), [&](const Obstacle& obstacle) {
           return obstacle.track == track && obstacle.window.contains(now.step) &&
                  obstacle.place.meets(ahead);
         });
}

bool follows_in_comfort(const Moment& now, ConstRow follower, ConstRow leader) {
  return gap_seen(now, follower, leader) == infinity ||
         acceleration_behind(now, follower, leader) >= -follower.get(now.layout.decel);
}

/// The side to which the vehicle should change now, or 0.
int ordered_side(const Moment& now, int track, ConstRow row) {
  const auto side =
      static_cast<int>(std::clamp<Word>(row[now.rule<OrderedLanes>().track] / 2 - track, -1, 1));
  const int ready_step = now.rule<Manoeuvres>().ready_step;
  const bool is_ready = ready_step == no_column || row[ready_step] <= now.step;
  return side != 0 && is_ready && leads_on(now, track + side, row.position()) ? side : 0;
}

}  // namespace

void OrderedLanes::take(const Geometry& geometry, const Order& order, Row row) const {
  if (!in_use) return;
  const Stretch& here = geometry.stretch_at(row.position());
  const auto lane = static_cast<int>(std::min<double>(order.value, here.lanes));
  row[track] = order.value == Order::hand_back ? 0 : 2 * (here.slowest + lane - 1) + 1;
}

void follow_lane_orders(const Moment& now, SideNeighbours& neighbours, Lanes& lanes,
                        LaneWishes& wishes) {
  const auto& rule = now.rule<OrderedLanes>();
  if (!rule.in_use) return;
  std::erase_if(wishes.list, [&](const LaneWishes::Wanted& wish) {
    return obeys_lane_order(now, lanes[wish.change.track][wish.change.index]);
  });
  const int signal = now.rule<Wishes>().signal;
  for (int track = 0; track < lanes.tracks(); ++track) {
    for (const std::uint32_t index : neighbours.find_equal(now, lanes[track], rule.track, 1, 1)) {
      const Row self = lanes[track][index];
      if (!obeys_lane_order(now, self)) continue;
      const int side = ordered_side(now, track, self);
      if (signal != no_column) self.set(signal, static_cast<double>(side));
      if (side == 0) continue;
      const LaneChange change{
          track, side, index, neighbours.leader(track, index, side), 1, now.owns(self.position())};
      const Lane& target = lanes[change.target()];
      const bool safe = follows_in_comfort(now, self, target[change.leader]) &&
                        follows_in_comfort(now, target[change.leader - 1], self);
      wishes.list.push_back({change, safe, true, true});
    }
  }
}

}  // namespace kilopost
