#include "entries/meters.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

constexpr double flushing_rate = 0.5;  // veh/s a lane: what a queue discharges at a green light

/// In veh/s for this lane.
double present_rate(const Moment& now, const Stream& stream, const EntryQueue& queue) {
  const double rate = queue.meter_rate / stream.lanes();
  const std::optional<double>& storage = stream.meter->storage;
  const bool overflows =
      storage &&
      static_cast<double>(queue.waiting()) * now.run.fleet.queued_spacing(now.seconds()) > *storage;
  return overflows ? std::max(rate, flushing_rate) : rate;
}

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

double rate_to_go_on_with(const Meter* meter, double rate) {
  if (meter == nullptr) return 0;
  const bool is_new = rate == 0 && meter->min_rate > 0;
  return !meter->alinea || is_new ? meter->rate
                                  : std::clamp(rate, meter->min_rate, meter->max_rate);
}

bool run_meter(const Moment& now, const Stream& stream, const Lanes& lanes, EntryQueue& queue) {
  if (stream.meter->alinea) run_alinea(now, stream, lanes, queue);
  const double earned = present_rate(now, stream, queue) * now.dt;
  // A signal that stays green earns no more. The margin is for the rounding of the sum.
  constexpr double green = 1 - 1e-9;
  queue.meter_credit = queue.meter_credit >= green ? 1 : queue.meter_credit + earned;
  return queue.meter_credit >= green && earned > 0;
}

/// It starts from rest, unless it would then not have made room for the next one within the
/// headway h. It then rolls over the line at the v for which v h + a h^2 / 2 = spacing + v T.
double speed_past_meter(const Moment& now, const Stream& stream, const EntryQueue& queue,
                        ConstRow row) {
  if (stream.meter == nullptr) return infinity;
  if (!stream.by_gap() && queue.entering.seconds > now.seconds() - now.dt) return infinity;
  const Layout& layout = now.layout;
  const double accel = row.get(layout.accel);
  const double headway = 1 / present_rate(now, stream, queue) - now.dt;
  const double spacing = now.scale().metres(row[layout.length]) + row.get(layout.min_gap);
  const double lacking = std::max(spacing - accel * square(headway) / 2, 0.0);
  const double rolling = lacking / std::max(headway - row.get(layout.time_gap), 1e-3);
  return sqrt(square(rolling) + 2 * accel * stream.meter->setback);
}

}  // namespace kilopost
