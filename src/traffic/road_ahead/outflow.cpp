#include "road_ahead/outflow.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

// The speed falls from `free_speed` to 0 as the excess grows to `most_excess` vehicles a lane. In a
// queue of k vehicles a metre it settles at the rate k free_speed / most_excess, at most 0.4 a
// second, which drivers can follow.
constexpr double free_speed = 40;  // m/s
constexpr double most_excess = 12;

Interval zone_of(const Geometry& geometry) {
  const Interval road = geometry.extent;
  return {std::max(road.to - geometry.scale.ticks(LimitedOutflow::zone_m), road.from), road.to};
}

}  // namespace

LimitedOutflow::LimitedOutflow(Declarations& declare) : Rule{declare.scenario.outflow.has_value()} {
  if (!in_use) return;
  speed_at_end = declare.state({"speed_at_end", "m/s", to_bits(infinity)});
  const Ticks zone = zone_of(declare.geometry).length();
  declare.looks(Phase::entries, zone, zone);
}

void LimitedOutflow::add_empty(const RunConstants& run, Interval stretch,
                               std::vector<EntryQueue>& queues) {
  const Ticks last = run.geometry.extent.to - 1;
  if (!run.scenario.outflow || !stretch.contains(last)) return;
  queues.push_back({.at = last, .arriving = {}, .entering = {}, .exit = EntryQueue::road_end});
}

void hold_outflow(const Moment& now, std::span<EntryQueue> queues, Lanes& lanes) {
  const auto end = std::ranges::find(queues, EntryQueue::road_end, &EntryQueue::exit);
  if (end == queues.end()) return;
  const Outflow& outflow = *now.run.scenario.outflow;
  const Interval zone = zone_of(now.run.geometry);
  const auto for_each_in_zone = [&](const auto& visit) {
    for (int track = 0; track < lanes.tracks(); ++track) lanes[track].for_each_within(zone, visit);
  };

  // Edie's flow over the zone is smooth, where a count at one place would jump.
  double speeds = 0;
  for_each_in_zone([&](Row row) {
    if (!now.rule<Manoeuvres>().is_shadow(row)) speeds += row.speed();
  });
  const double flow = speeds / now.scale().metres(zone.length());
  end->leaving = std::max(end->leaving + (flow - outflow.capacity(now.seconds())) * now.dt, 0.0);

  const double fullness = end->leaving / (most_excess * now.run.geometry.stretches.back().lanes);
  double speed = fullness > 0 ? free_speed * std::max(1 - fullness, 0.0) : infinity;
  if (outflow.speed) speed = std::min(speed, (*outflow.speed)(now.seconds()));
  for_each_in_zone([&](Row row) { row.set(now.rule<LimitedOutflow>().speed_at_end, speed); });
}

}  // namespace kilopost
