#include "kilopost/traffic/observing.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "rules.hpp"

namespace kilopost {
namespace {

/// A vehicle, and how far its place lies beyond its position: a lap, or nothing.
using Ahead = std::pair<ConstRow, Ticks>;

/// The rearmost on the track in the blocks after this one.
std::optional<Ahead> first_beyond(const Geometry& geometry, std::span<const Block> blocks,
                                  std::size_t block, int track) {
  const std::size_t end = geometry.ring ? block + 1 + blocks.size() : blocks.size();
  for (std::size_t next = block + 1; next < end; ++next) {
    const Lane& lane = blocks[next % blocks.size()].lanes[track];
    if (lane.size() == 0) continue;
    return Ahead(lane[lane.first()], next < blocks.size() ? 0 : geometry.extent.length());
  }
  return std::nullopt;
}

void describe(const RunConstants& run, int track, ConstRow row, VehicleState& state) {
  const Scale& scale = run.geometry.scale;
  state.id = row.id();
  state.vehicle_class = static_cast<Word>(run.fleet.class_of(row[identity_column]));
  state.lane = run.geometry.lane_number(track, row.position());
  state.position_m = scale.kilopost_m(row.position());
  state.speed_m_s = speed_m_s(run, row);
  state.length_m = scale.metres(row[run.layout.length]);
}

void describe_leader(const RunConstants& run, ConstRow leader, Ticks spacing, VehicleState& state) {
  const Ticks gap = spacing - leader[run.layout.length];
  if (gap > run.sight) return;
  state.gap_m = run.geometry.scale.metres(gap);
  state.leader_id = leader.id();
  state.leader_speed_m_s = speed_m_s(run, leader);
}

}  // namespace

std::vector<VehicleState> vehicle_states(const RunConstants& run, std::span<const Block> blocks,
                                         Interval stretch) {
  std::size_t most = 0;
  for (const Block& block : blocks) {
    for (const Lane& lane : block.lanes) most += block.own.meets(stretch) ? lane.size() : 0;
  }
  std::vector<VehicleState> states;
  states.reserve(most);
  const auto& manoeuvres = run.rules->get<Manoeuvres>();
  for (int track = 0; track < run.geometry.tracks; ++track) {
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      const Lane& lane = blocks[block].lanes[track];
      for (std::size_t i = lane.first_from(stretch.from); lane.position(i) < stretch.to; ++i) {
        if (manoeuvres.is_shadow(lane[i])) continue;
        VehicleState& state = states.emplace_back();
        describe(run, track, lane[i], state);
        if (i + 1 < lane.end()) {
          describe_leader(run, lane[i + 1], lane.position(i + 1) - lane.position(i), state);
        } else if (const auto ahead = first_beyond(run.geometry, blocks, block, track)) {
          const auto& [leader, lap] = *ahead;
          describe_leader(run, leader, leader.position() + lap - lane.position(i), state);
        }
      }
    }
  }
  const auto place = [](const VehicleState& one) { return std::pair(one.lane, one.position_m); };
  if (!std::ranges::is_sorted(states, {}, place)) std::ranges::stable_sort(states, {}, place);
  return states;
}

std::vector<QueueState> queue_states(const RunConstants& run, std::span<const Block> blocks,
                                     Step now) {
  const Geometry& geometry = run.geometry;
  std::vector<QueueState> states(1 + geometry.entries.size() + geometry.exits.size());
  const auto add = [&](std::size_t index, double vehicles, int lanes) -> QueueState& {
    const double spacing =
        run.scenario.road.is_cellular()
            ? run.scenario.road.cell
            : run.fleet.queued_spacing(static_cast<double>(now) * run.scenario.time.step);
    states[index].vehicles += vehicles;
    states[index].length_m += vehicles * spacing / lanes;
    return states[index];
  };
  for (const Block& block : blocks) {
    for (const EntryQueue& queue : block.queues) {
      if (queue.is_exit()) {
        const auto exit = static_cast<std::size_t>(queue.exit);
        add(1 + geometry.entries.size() + exit, queue.leaving, geometry.exits[exit].lanes);
        continue;
      }
      const Stream& stream = run.rules->get<Entries>().stream_of(queue);
      QueueState& state = add(static_cast<std::size_t>(stream.ramp - road_terminus),
                              static_cast<double>(queue.waiting()), stream.lanes());
      if (stream.meter != nullptr) state.meter_rate_veh_h = 3600 * queue.meter_rate;
    }
  }
  return states;
}

}  // namespace kilopost
