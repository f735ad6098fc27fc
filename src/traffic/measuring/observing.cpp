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

std::vector<QueueRow> queue_rows(const RunConstants& run, std::span<const Block> blocks, Step now) {
  const Scenario& scenario = run.scenario;
  const double seconds = static_cast<double>(now) * scenario.time.step;
  const double spacing =
      scenario.road.is_cellular() ? scenario.road.cell : run.fleet.queued_spacing(seconds);
  std::vector<QueueRow> rows;
  const auto add = [&](std::int64_t ramp, bool is_exit, double vehicles, int lanes) {
    if (rows.empty() || rows.back().ramp != ramp || rows.back().is_exit != is_exit) {
      rows.push_back({seconds, ramp, is_exit});
    }
    rows.back().vehicles += vehicles;
    rows.back().length_m += vehicles * spacing / lanes;
  };
  for (const Block& block : blocks) {
    for (const EntryQueue& queue : block.queues) {
      if (queue.is_exit()) {
        add(queue.exit, true, queue.leaving,
            run.geometry.exits[static_cast<std::size_t>(queue.exit)].lanes);
      } else if (queue.is_entry()) {
        const Stream& stream = run.rules->get<Entries>().stream_of(queue);
        add(stream.ramp, false, static_cast<double>(queue.waiting()), stream.lanes());
      }
    }
  }
  return rows;
}

std::vector<QueueState> queue_states(const RunConstants& run, std::span<const Block> blocks,
                                     Step now) {
  const std::size_t entries = 1 + run.geometry.entries.size();
  std::vector<QueueState> states(entries + run.geometry.exits.size());
  const auto of_entry = [&](std::int64_t ramp) -> QueueState& {
    return states[static_cast<std::size_t>(ramp - road_terminus)];
  };
  for (const QueueRow& row : queue_rows(run, blocks, now)) {
    (row.is_exit ? states[entries + static_cast<std::size_t>(row.ramp)] : of_entry(row.ramp)) = {
        row.vehicles, row.length_m};
  }
  for (const Block& block : blocks) {
    for (const EntryQueue& queue : block.queues) {
      if (!queue.is_entry()) continue;
      const Stream& stream = run.rules->get<Entries>().stream_of(queue);
      if (stream.meter != nullptr) of_entry(stream.ramp).meter_rate_veh_h = 3600 * queue.meter_rate;
    }
  }
  return states;
}

}  // namespace kilopost
