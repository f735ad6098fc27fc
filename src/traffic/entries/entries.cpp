#include "entries/entries.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// A closure crosses no change in the lanes, so one that covers an entry starts with it.
bool is_closed(const Moment& now, int track, Ticks entry) {
  const std::span<const Obstacle> obstacles = now.around.obstacles({entry, entry + 1});
  return std::any_of(obstacles.begin(), obstacles.end(), [&](const Obstacle& obstacle) {
    return obstacle.kind == Obstacle::Kind::closure && obstacle.track == track &&
           obstacle.window.contains(now.step);
  });
}

void queue_arrivals(const Moment& now, const Stream& stream, EntryQueue& queue, Tally& tally) {
  // The margin puts an arrival that falls on a step in that step, however the two were rounded.
  while (queue.arriving.seconds <= now.seconds() + 1e-7) {
    if (now.owns(queue.at)) {
      const Word id = stream.id_of(queue.arriving);
      ++tally.totals(stream.draw_class(now.run.fleet, id, queue.arriving.seconds), Count::demanded);
    }
    queue.arriving = stream.after(queue.arriving);
  }
}

/// Draws the head of the queue into `newcomer`, unless it plainly cannot enter before `ahead`.
std::optional<Admission> try_head(const Moment& now, const Stream& stream, const Lane& lane,
                                  std::size_t ahead, EntryQueue& queue, std::span<Word> newcomer) {
  const bool by_gap = stream.inflow->rule == Inflow::Rule::gap;
  if (now.rule<Obstacles>().in_use && is_closed(now, stream.track, queue.at)) return {};
  if (by_gap && !gap_rule_allows(now, *stream.inflow, queue.at, lane[ahead])) return {};

  const Fleet& fleet = now.run.fleet;
  const Word id = stream.id_of(queue.entering);
  fleet.draw(id, stream.draw_class(fleet, id, by_gap ? now.seconds() : queue.entering.seconds),
             newcomer);
  const Row row{newcomer.data()};
  row[position_column] = queue.at;
  if (lane.position(ahead - 1) > queue.at - row[now.layout.length]) return {};
  now.rules.start(now, {stream.track, stream.ramp}, row);
  return admission_of(now, stream, row, lane[ahead], queue);
}

void set_off(const Moment& now, Ticks entry, const Admission& admission, Row row) {
  const Geometry& geometry = now.run.geometry;
  const Ticks last = geometry.ring ? far_away : geometry.extent.to - 1;
  row[position_column] = std::min(entry + admission.advance, last);
  row[speed_column] = now.run.scenario.road.is_cellular() ? static_cast<Word>(admission.speed)
                                                          : to_bits(admission.speed);
}

}  // namespace

Entries::Entries(Declarations& declare) : streams(streams_of(declare.scenario, declare.geometry)) {
  in_use = !streams.empty();
  if (declare.scenario.inflow) {
    declare.looks(Phase::entries, 0, declare.move);
    // No one is behind the road's start, so its look ahead ends where the newcomer's own does.
    declare.looks(Phase::following, declare.farthest_seen, 0);
  }
  if (!declare.scenario.road.on_ramps.empty()) {
    declare.looks(Phase::entries, declare.farthest_seen,
                  declare.fleet.longest() + 2 * declare.move);
  }
}

std::vector<EntryQueue> Entries::empty_queues(Interval stretch) const {
  std::vector<EntryQueue> queues;
  for (auto stream = std::ranges::lower_bound(streams, stretch.from, {}, &Stream::at);
       stream != streams.end() && stream->at < stretch.to; ++stream) {
    const bool by_gap = stream->inflow->rule == Inflow::Rule::gap;
    const Arrival first = by_gap ? Arrival{.number = 0} : stream->after({});
    queues.push_back({.at = stream->at,
                      .stream = stream - streams.begin(),
                      .arriving = first,
                      .entering = first,
                      .meter_rate = stream->meter != nullptr ? stream->meter->rate : 0,
                      .meter_credit = 1});
  }
  return queues;
}

void admit_vehicles(const Moment& now, const Lanes& lanes, std::span<EntryQueue> queues,
                    std::span<Word> newcomer, Edits& edits, Instruments& instruments,
                    Tally& tally) {
  const Row row{newcomer.data()};
  for (EntryQueue& queue : queues) {
    const Stream& stream = now.rule<Entries>().streams[static_cast<std::size_t>(queue.stream)];
    const bool by_gap = stream.inflow->rule == Inflow::Rule::gap;
    if (!by_gap) queue_arrivals(now, stream, queue, tally);
    if (stream.meter != nullptr && !run_meter(now, stream, lanes, queue)) continue;
    if (!by_gap && queue.entering.number >= queue.arriving.number) continue;

    const Lane& lane = lanes[stream.track];
    const std::size_t ahead =
        stream.ramp == road_terminus ? lane.first() : lane.first_from(queue.at);
    const std::optional<Admission> admission = try_head(now, stream, lane, ahead, queue, newcomer);
    if (!admission) continue;
    set_off(now, queue.at, *admission, row);
    if (by_gap && now.owns(queue.at)) tally.count(row, Count::demanded);
    pass_entry(now, stream.track, queue.at, admission->steps_ago, row, instruments, tally);
    std::ranges::copy(newcomer,
                      edits[stream.track]
                          .insert(ahead, row.position(), row.id(), now.layout.columns.width())
                          .begin());

    queue.entering =
        by_gap ? Arrival{.number = queue.entering.number + 1} : stream.after(queue.entering);
    queue.capacity_speed = -1;
    queue.meter_credit = std::max(queue.meter_credit - 1, 0.0);
  }
}

}  // namespace kilopost
