#include "measuring/ramp_queues.hpp"

#include "rules.hpp"

namespace kilopost {

void measure_ramp_queues(const Moment& now, std::span<EntryQueue> queues, Tally& tally) {
  if (!now.rule<RampQueues>().in_use || !now.warmed_up()) return;
  const Geometry& geometry = now.run.geometry;
  const auto measure = [&](EntryQueue& queue, std::size_t ramp, double vehicles, int lanes) {
    if (vehicles == 0) return;
    const double metres = vehicles * now.run.fleet.queued_spacing(now.seconds()) / lanes;
    const double record = std::exchange(queue.longest_m, std::max(queue.longest_m, metres));
    if (!now.owns(queue.at)) return;
    tally.totals.queue(ramp, QueueSum::over_steps) += fine(metres);
    tally.totals.queue(ramp, QueueSum::longest) += fine(queue.longest_m) - fine(record);
  };
  for (EntryQueue& queue : queues) {
    if (queue.is_exit()) {
      const auto exit = static_cast<std::size_t>(queue.exit);
      measure(queue, geometry.entries.size() + exit, queue.leaving, geometry.exits[exit].lanes);
    } else if (queue.is_entry()) {
      const Stream& stream = now.rule<Entries>().stream_of(queue);
      if (stream.ramp == road_terminus) continue;
      measure(queue, static_cast<std::size_t>(stream.ramp), static_cast<double>(queue.waiting()),
              stream.lanes());
    }
  }
}

}  // namespace kilopost
