// Arrivals queue at each entry, and the head of the queue enters as soon as it can.
#include <algorithm>
#include <optional>

#include "heeding.hpp"
#include "single.hpp"

namespace kilopost {
namespace {

/// An entering vehicle can slow to its leader's speed, or stop at a lane's end, at this rate.
constexpr double entry_decel = 1.5;

struct Entry {
  double speed;   // m/s, or cells per step
  Ticks advance;  // how far it has come since it could first have entered
  double steps_ago;
};

/// The speed at which a stream of such vehicles carries the most, by golden section.
double capacity_speed(const Scope& scope, Row row, double fastest) {
  const double length = scope.scale().metres(row[scope.layout.length]);
  const auto flow = [&](double speed) {
    return speed / (std::max(steady_gap(scope, row, row, speed), 0.0) + length);
  };
  if (flow(fastest) >= flow(0.999 * fastest)) return fastest;
  constexpr double golden = 0.3819660112501051;
  double low = 0;
  double high = fastest;
  for (int round = 0; round < 12; ++round) {
    const double step = golden * (high - low);
    if (flow(low + step) < flow(high - step)) {
      low += step;
    } else {
      high -= step;
    }
  }
  return (low + high) / 2;
}

double fastest_entry(const Scope& scope, const Stream& stream, Row row) {
  const Curve& recorded =
      scope.setting.fleet.kinds()[identity::kind(row[identity_column])].variant->following.speeds;
  if (!recorded.points.empty()) return recorded(scope.seconds());
  double fastest =
      std::min(row.get(scope.layout.desired), stream.inflow->speed.value_or(top_speed));
  if (scope.layout.stop_at != no_column) {
    const double room = scope.scale().metres(row[scope.layout.stop_at] - row.position()) - 1;
    fastest = std::min(fastest, sqrt(2 * entry_decel * std::max(room, 0.0)));
  }
  return fastest;
}

/// A vehicle waits until it fits at its model's steady gap, at the speed of capacity or its
/// leader's if that is less, and then enters as fast as the gap allows.
std::optional<Entry> entry_by_flow(const Scope& scope, Source& source, Row row, Row leader,
                                   double fastest) {
  const double waited = std::clamp(scope.seconds() - source.entering.seconds, 0.0, scope.info.dt);
  const auto entry = [&](double speed, double advance) {
    return Entry{speed, scope.scale().ticks(advance),
                 speed > 0 ? advance / speed / scope.info.dt : 0};
  };
  const double gap = gap_seen(scope, row, leader);
  if (gap == infinity) {
    return entry(fastest, std::min(fastest * waited, scope.setting.scenario.road.look_ahead / 2));
  }

  const auto needed = [&](double speed) {
    return std::max(steady_gap(scope, row, leader, speed), 0.5) +
           std::max(square(speed) - square(leader.speed()), 0.0) / (2 * entry_decel);
  };
  if (source.capacity_speed < 0) source.capacity_speed = capacity_speed(scope, row, fastest);
  double speed = std::min({source.capacity_speed, leader.speed(), fastest});
  const double spare = gap - needed(speed);
  if (spare < 0) return std::nullopt;
  const double advance = std::min(speed * waited, spare);
  if (needed(fastest) <= gap - advance) return entry(fastest, advance);
  double too_fast = fastest;
  for (int round = 0; round < 16 && advance < spare; ++round) {
    const double middle = (speed + too_fast) / 2;
    (needed(middle) <= gap - advance ? speed : too_fast) = middle;
  }
  return entry(speed, advance);
}

/// The same rule in cells, where the steady gap is the speed.
std::optional<Entry> entry_by_cells(const Scope& scope, const Source& source, Row row, Row leader) {
  const Word fastest = row[scope.layout.max_speed];
  const Word gap = std::min(leader.position() - row.position() - 1, 2 * fastest);
  if (gap < fastest && gap < std::max(leader[speed_column] - (fastest == 1 ? 1 : 0), Word{0})) {
    return std::nullopt;
  }
  const Word speed = std::min(gap, fastest);
  const bool queued = source.entering.seconds <= scope.seconds() - scope.info.dt;
  const Ticks advance = queued ? std::max(std::min(gap - speed, speed - 1), Word{0}) : 0;
  return Entry{static_cast<double>(speed), advance,
               advance > 0 ? static_cast<double>(advance) / static_cast<double>(speed) : 0};
}

/// Kuroyanagi's rule: a vehicle appears whenever the last is far and fast enough, at its speed.
bool gap_rule_allows(const Scope& scope, const Inflow& inflow, Row row, Row leader) {
  const Ticks gap = leader.position() - leader[scope.layout.length] - row.position();
  return gap > scope.info.sight ||
         (scope.scale().metres(gap) >= inflow.min_gap && leader.speed() >= inflow.min_speed);
}

/// Says whether the signal is green. ALINEA samples its loop once a step.
bool meter_allows(const Scope& scope, const Stream& stream, Source& source) {
  const Meter& meter = *stream.meter;
  if (meter.alinea) {
    const Ticks loop = source.at + (scope.scale().position(meter.at) - stream.at);
    const Stretch& stretch = scope.setting.geometry.stretch_at(loop);
    for (int track = stretch.slowest; stretch.has(track); ++track) {
      const Row next = scope.lane(track)[scope.lane(track).first_from(loop)];
      const bool covers = next.position() - next[scope.layout.length] < loop;
      if (covers && !is_shadow(scope.layout, next)) ++source.occupied;
    }
    if ((scope.info.step + 1) % meter.period == 0) {
      const double occupancy =
          static_cast<double>(source.occupied) / static_cast<double>(meter.period * stretch.lanes);
      source.meter_rate =
          std::clamp(source.meter_rate + meter.gain * (meter.target_occupancy - occupancy),
                     meter.min_rate, meter.max_rate);
      source.occupied = 0;
    }
  }
  const double earned = source.meter_rate * scope.info.dt;
  source.meter_credit = std::min(source.meter_credit + earned, 1 + earned);
  return source.meter_credit >= 1 && source.meter_rate > 0;
}

/// Only a closure from the road's start can cover an entry, since a merge lane has none.
bool is_closed(const Scope& scope, int track, Ticks entry) {
  const std::span<const Obstacle> obstacles = scope.block.around.obstacles({entry, entry + 1});
  return std::any_of(obstacles.begin(), obstacles.end(), [&](const Obstacle& obstacle) {
    return obstacle.kind == Obstacle::Kind::closure && obstacle.track == track &&
           obstacle.window.contains(scope.info.step);
  });
}

Word id_of(const Stream& stream, const Arrival& arrival) {
  return stream.first_id + arrival.number * stream.id_step;
}

void queue_arrivals(Scope& scope, const Stream& stream, Source& source) {
  // The margin puts an arrival that falls on a step in that step, however the two were rounded.
  while (source.arriving.seconds <= scope.seconds() + 1e-7) {
    if (scope.owns(source.at)) {
      const Word id = id_of(stream, source.arriving);
      ++scope.work.totals(stream.draw_class(scope.setting.fleet, id, source.arriving.seconds),
                          Count::demanded);
    }
    source.arriving = stream.after(source.arriving);
  }
}

void admit_head(Scope& scope, const Stream& stream, Source& source) {
  const Layout& layout = scope.layout;
  const Lane& lane = scope.lane(stream.track);
  const bool by_gap = stream.inflow->rule == Inflow::Rule::gap;
  const bool cellular = scope.setting.scenario.road.is_cellular();
  const std::size_t ahead =
      stream.ramp == road_terminus ? lane.first() : lane.first_from(source.at);
  const Row leader = lane[ahead];
  const Row row{scope.work.row.data()};
  row[position_column] = source.at;
  if (layout.stop_at != no_column && is_closed(scope, stream.track, source.at)) return;
  if (by_gap && !gap_rule_allows(scope, *stream.inflow, row, leader)) return;

  const Fleet& fleet = scope.setting.fleet;
  const Word id = id_of(stream, source.entering);
  fleet.draw(id, stream.draw_class(fleet, id, by_gap ? scope.seconds() : source.entering.seconds),
             scope.work.row);
  row[position_column] = source.at;
  if (lane.position(ahead - 1) > source.at - row[layout.length]) return;
  start_on_road(scope, row, stream.track, stream.ramp);

  std::optional<Entry> entry;
  if (cellular) {
    entry = entry_by_cells(scope, source, row, leader);
  } else if (by_gap) {
    const bool alone = gap_seen(scope, row, leader) == infinity;
    entry = Entry{alone ? fastest_entry(scope, stream, row)
                        : std::min(leader.speed(), stream.inflow->speed.value_or(top_speed)),
                  0, 0};
  } else {
    entry = entry_by_flow(scope, source, row, leader, fastest_entry(scope, stream, row));
  }
  if (!entry) return;

  const Ticks last = scope.setting.geometry.ring ? far_away : scope.setting.geometry.extent.to - 1;
  row[position_column] = std::min(source.at + entry->advance, last);
  row[speed_column] = cellular ? static_cast<Word>(entry->speed) : to_bits(entry->speed);
  if (by_gap && scope.owns(source.at)) scope.count(row, Count::demanded);
  note_entry(scope, row, stream, source.at, entry->steps_ago);
  const std::span<Word> inserted =
      scope.scratch(stream.track).edits.insert(ahead, row.position(), id, layout.columns);
  std::copy(scope.work.row.begin(), scope.work.row.end(), inserted.begin());

  source.entering =
      by_gap ? Arrival{.number = source.entering.number + 1} : stream.after(source.entering);
  source.capacity_speed = -1;
  source.meter_credit = std::max(source.meter_credit - 1, 0.0);
}

}  // namespace

Source initial_source(const Setting& setting, std::size_t stream) {
  const Stream& of = setting.streams[stream];
  const Arrival first = of.inflow->rule == Inflow::Rule::gap ? Arrival{.number = 0} : of.after({});
  return {.at = of.at,
          .stream = static_cast<std::int64_t>(stream),
          .arriving = first,
          .entering = first,
          .meter_rate = of.meter != nullptr ? of.meter->rate : 0,
          .meter_credit = 1};
}

void admit_vehicles(Scope& scope) {
  for (Source& source : scope.block.sources) {
    const Stream& stream = scope.setting.streams[static_cast<std::size_t>(source.stream)];
    const bool by_gap = stream.inflow->rule == Inflow::Rule::gap;
    if (!by_gap) queue_arrivals(scope, stream, source);
    const bool green = stream.meter == nullptr || meter_allows(scope, stream, source);
    if (green && (by_gap || source.entering.number < source.arriving.number)) {
      admit_head(scope, stream, source);
    }
  }
  apply_edits(scope);
}

}  // namespace kilopost
