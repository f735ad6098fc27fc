#include "entries/entries.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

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

void draw_head(const Moment& now, const Stream& stream, const EntryQueue& queue,
               std::span<Word> newcomer) {
  const Fleet& fleet = now.run.fleet;
  const Word id = stream.id_of(queue.entering);
  const double seconds = stream.by_gap() ? now.seconds() : queue.entering.seconds;
  fleet.draw(id, stream.draw_class(fleet, id, seconds), newcomer);
  newcomer[position_column] = queue.at;
}

void set_off(const Moment& now, Ticks entry, const Admission& admission, Row row) {
  const Geometry& geometry = now.run.geometry;
  const Ticks last = geometry.ring ? far_away : geometry.extent.to - 1;
  row[position_column] = std::min(entry + admission.advance, last);
  row[speed_column] = now.run.scenario.road.is_cellular() ? static_cast<Word>(admission.speed)
                                                          : to_bits(admission.speed);
}

/// One step at one entry.
struct Admitting {
  const Moment& now;
  const Lanes& lanes;
  std::span<Word> newcomer;
  Edits& edits;
  Instruments& instruments;
  Tally& tally;
  std::uint32_t taken = 0;  // a bit for each track that an earlier arrival has entered or waits for

  /// The earliest arrival has the first choice of lane.
  void admit(std::span<EntryQueue> queues) {
    std::array<EntryQueue*, max_lanes> buffer{};
    std::size_t ready = 0;
    for (EntryQueue& queue : queues) {
      const Stream& stream = now.rule<Entries>().stream_of(queue);
      if (!stream.by_gap()) queue_arrivals(now, stream, queue, tally);
      if (stream.meter != nullptr && !run_meter(now, stream, lanes, queue)) continue;
      if (stream.by_gap() || queue.waiting() > 0) buffer.at(ready++) = &queue;
    }
    const std::span heads = std::span(buffer).first(ready);
    if (now.rule<EntryLanes>().in_use) {
      std::ranges::sort(heads, {}, [](const EntryQueue* queue) {
        return std::pair(queue->entering.seconds, queue->stream);
      });
    }
    for (EntryQueue* queue : heads) try_head(now.rule<Entries>().stream_of(*queue), *queue);
  }

 private:
  [[nodiscard]] std::size_t leader_of(const Stream& stream, int track, Ticks entry) const {
    return stream.ramp == road_terminus ? lanes[track].first() : lanes[track].first_from(entry);
  }
  [[nodiscard]] bool lacks_gap(const Stream& stream, int track, Ticks entry) const {
    return stream.by_gap() && !gap_rule_allows(now, *stream.inflow, entry,
                                               lanes[track][leader_of(stream, track, entry)]);
  }

  void try_head(const Stream& stream, EntryQueue& queue) {
    if (lacks_gap(stream, stream.track, queue.at)) return;
    draw_head(now, stream, queue, newcomer);
    const Row row{newcomer.data()};
    const std::optional<int> track =
        now.rule<EntryLanes>().track_for(now, stream, lanes, taken, row);
    if (!track || lacks_gap(stream, *track, queue.at)) return;
    taken |= 1U << *track;
    const Lane& lane = lanes[*track];
    const std::size_t ahead = leader_of(stream, *track, queue.at);
    if (lane.position(ahead - 1) > queue.at - row[now.layout.length]) return;
    now.rules.start(now, {*track, stream.ramp}, row);
    const std::optional<Admission> admission = admission_of(now, stream, row, lane[ahead], queue);
    if (!admission) return;

    set_off(now, queue.at, *admission, row);
    if (stream.by_gap() && now.owns(queue.at)) tally.count(row, Count::demanded);
    if (!stream.by_gap()) {
      const double entry_s = now.seconds() - admission->steps_ago * now.dt;
      row.set(now.rule<Accounts>().wait, std::max(entry_s - queue.entering.seconds, 0.0));
    }
    pass_entry(now, *track, queue.at, admission->steps_ago, row, instruments, tally);
    std::ranges::copy(
        newcomer,
        edits[*track].insert(ahead, row.position(), row.id(), now.layout.columns.width()).begin());
    queue.entering = stream.by_gap() ? Arrival{.number = queue.entering.number + 1}
                                     : stream.after(queue.entering);
    queue.capacity_speed = -1;
    queue.meter_credit = std::max(queue.meter_credit - 1, 0.0);
  }
};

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
    const Arrival first = stream->by_gap() ? Arrival{.number = 0} : stream->after({});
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
  // The lanes of one entry are next to each other in the list.
  while (!queues.empty()) {
    std::size_t count = 1;
    if (queues[0].is_entry()) {
      count = static_cast<std::size_t>(now.rule<Entries>().stream_of(queues[0]).lanes());
      Admitting{now, lanes, newcomer, edits, instruments, tally}.admit(queues.first(count));
    }
    queues = queues.subspan(count);
  }
}

}  // namespace kilopost
