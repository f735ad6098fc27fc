#include "entries/meters.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// Samples the loop, and sets the rate at the end of each period.
void run_alinea(const Moment& now, const Stream& stream, const Lanes& lanes, EntryQueue& queue) {
  const Meter& meter = *stream.meter;
  const Ticks loop = queue.at + (now.scale().position(meter.at) - stream.at);
  const Stretch& stretch = now.run.geometry.stretch_at(loop);
  for (int track = stretch.slowest; stretch.has(track); ++track) {
    const ConstRow next = lanes[track][lanes[track].first_from(loop)];
    const bool covers = next.position() - next[now.layout.length] < loop;
    if (covers && !now.rule<Manoeuvres>().is_shadow(next)) ++queue.occupied;
  }
  if ((now.step + 1) % meter.period != 0) return;
  const double occupancy =
      static_cast<double>(queue.occupied) / static_cast<double>(meter.period * stretch.lanes);
  queue.meter_rate =
      std::clamp(queue.meter_rate + meter.gain * (meter.target_occupancy - occupancy),
                 meter.min_rate, meter.max_rate);
  queue.occupied = 0;
}

}  // namespace

Meters::Meters(Declarations& declare) {
  const Scale& scale = declare.geometry.scale;
  for (const OnRamp& ramp : declare.scenario.road.on_ramps) {
    in_use = in_use || ramp.meter;
    if (!ramp.meter || !ramp.meter->alinea) continue;
    const Ticks loop = scale.position(ramp.meter->at) - scale.position(ramp.at);
    declare.looks(Phase::entries, loop + declare.fleet.longest() + declare.move,
                  2 * declare.move - loop);
  }
}

bool run_meter(const Moment& now, const Stream& stream, const Lanes& lanes, EntryQueue& queue) {
  if (stream.meter->alinea) run_alinea(now, stream, lanes, queue);
  const double earned = queue.meter_rate * now.dt / stream.lanes();
  queue.meter_credit = std::min(queue.meter_credit + earned, 1 + earned);
  return queue.meter_credit >= 1 && queue.meter_rate > 0;
}

}  // namespace kilopost
