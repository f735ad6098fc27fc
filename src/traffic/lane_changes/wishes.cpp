#include "lane_changes/wishes.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

Neighbourhood neighbourhood_of(const Moment& now, const Lanes& lanes,
                               const SideNeighbours& neighbours, const Commands& commands,
                               int track) {
  const std::span<const RouteNeed> needs = now.around.route_needs();
  Neighbourhood around{track, {}, needs.data(), needs.data() + needs.size()};
  for (int side = slow_side; side <= fast_side; ++side) {
    if (!lanes.has(track + side)) continue;
    Neighbourhood::Track& beside = around.tracks[static_cast<std::size_t>(side + 1)];
    beside.lane = lanes[track + side].view();
    beside.acceleration = commands[track + side].data();
    if (side == 0) continue;
    beside.ahead = neighbours.of[track].leaders[side_index(side)].data();
    beside.barred = now.around.barred(track + side);
    if (now.rule<Wishes>().signal == no_column || !lanes.has(track + 2 * side)) continue;
    beside.beyond = lanes[track + 2 * side].view();
    beside.signalling = neighbours.of[track + 2 * side].signalling[side_index(-side)].data();
  }
  return around;
}

}  // namespace

Wishes::Wishes(Declarations& declare) : Rule{declare.continuous && declare.changes_lanes} {
  const Scale& scale = declare.geometry.scale;
  const int tracks = declare.geometry.tracks;
  const double x0 = declare.fleet.highest("lane_change.x0");
  const double t0 = std::max(declare.fleet.highest("lane_change.t0"), RouteDefaults::t0);
  const double per_change = std::max({x0, RouteDefaults::x0, top_speed * t0});
  route_reach = scale.ticks(std::min(per_change * (tracks - 1), 0x1p50 * scale.tick()));
  leader_range =
      scale.ticks(std::min(x0, declare.scenario.road.look_ahead) + 1) + declare.fleet.longest();
  if (!in_use) return;
  if (declare.layout.delay.used()) age = declare.state({"wish_age", "steps"});
  if (tracks > 2 && x0 > 0) signal = declare.state({"signalled_side"});
  // Ahead it sees the same state as following does. Behind it also reads the followers' commands.
  declare.looks(Phase::following, declare.farthest_seen, 0);
  declare.looks(Phase::wishes, 0, declare.farthest_seen);
}

void Wishes::change_lane(const Moment& /*now*/, int /*target*/, Row row) const {
  for (const int column : {age, signal}) {
    if (column != no_column) row[column] = 0;
  }
}

void find_wishes(const Moment& now, const SideNeighbours& neighbours, const Commands& commands,
                 Lanes& lanes, LaneWishes& wishes) {
  wishes.list.clear();
  for (int track = 0; track < lanes.tracks(); ++track) {
    const std::size_t found =
        now.run.kernels.wish(now, neighbourhood_of(now, lanes, neighbours, commands, track),
                             lanes[track].view(), wishes.buffer.data());
    for (const WishEvent& wish : std::span(wishes.buffer).first(found)) {
      const LaneChange change{track,       wish.side,
                              wish.index,  neighbours.leader(track, wish.index, wish.side),
                              wish.desire, now.owns(lanes[track].position(wish.index))};
      wishes.list.push_back({change, wish.safe, wish.synchronises, wish.signals});
    }
  }
}

}  // namespace kilopost
