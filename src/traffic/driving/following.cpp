#include "driving/following.hpp"

#include <algorithm>

#include "kernels/vehicles.hpp"

namespace kilopost {
namespace {

auto vehicle_of(const StepInfo& info, ConstRow row) {
  return scalar::vehicles_at<false>(info.layout, {row.words, row.stride, 0, 1}, 0);
}

Situation<double> situation_behind(const StepInfo& info, ConstRow follower, ConstRow leader) {
  return situation_of(info, scalar::Ruler(info), vehicle_of(info, follower),
                      vehicle_of(info, leader));
}

}  // namespace

CarFollowing::CarFollowing(Declarations& declare) : Rule{declare.continuous} {
  if (!in_use) return;
  Layout& layout = declare.layout;
  layout.inverse_desired.value = to_bits(1 / from_bits(layout.desired.value));
  if (layout.desired.varies()) {
    layout.inverse_desired.column = declare.state({"inverse_desired_speed", "s/m"});
  }
  declare.looks(Phase::following, declare.farthest_seen, 0);
}

void CarFollowing::start(const Moment& now, Origin /*origin*/, Row row) const {
  const Slot& inverse = now.layout.inverse_desired;
  if (inverse.varies()) row.set(inverse.column, 1 / row.get(now.layout.desired));
}

void follow_leaders(const Moment& now, Lanes& lanes, Commands& commands) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    now.run.kernels.follow(now, lanes[track].view(), commands[track].data());
  }
}

bool replays_speeds(const Fleet& fleet) {
  return std::ranges::any_of(fleet.kinds(), [](const Kind& kind) {
    return !kind.variant->following.speeds.points.empty();
  });
}

void look_up_recorded_speeds(const Moment& now, std::span<double> speeds) {
  const double seconds = static_cast<double>(now.step + 1) * now.dt;
  for (std::size_t kind = 0; kind < speeds.size(); ++kind) {
    speeds[kind] = now.run.fleet.kinds()[kind].variant->following.speeds(seconds);
  }
}

double gap_seen(const StepInfo& info, ConstRow follower, ConstRow leader) {
  return scalar::Ruler(info).seen(
      gap_between(vehicle_of(info, follower), vehicle_of(info, leader)));
}

double acceleration_behind(const StepInfo& info, ConstRow follower, ConstRow leader) {
  return acceleration_behind(info, follower, leader, 0, follower.get(info.layout.time_gap));
}

double acceleration_behind(const StepInfo& info, ConstRow follower, ConstRow leader, double margin,
                           double time_gap) {
  Situation<double> situation = situation_behind(info, follower, leader);
  situation.time_gap = time_gap;
  situation.gap = max(situation.gap - margin, scalar::least_gap);
  return scalar::AnyFollowing::acceleration(vehicle_of(info, follower), situation);
}

double steady_gap(const StepInfo& info, ConstRow follower, ConstRow leader, double speed) {
  Situation<double> situation = situation_behind(info, follower, leader);
  situation.speed = speed;
  situation.leader_speed = speed;
  const auto self = vehicle_of(info, follower);
  return scalar::by_model<FollowingModels>(
      self, info.layout.following, 0.0,
      [&]<class M>(M /*model*/, const ModelSlots& slots, bool /*uses*/) {
        return M::steady_gap(scalar::parameters_of<M>(self, slots), situation);
      });
}

}  // namespace kilopost
