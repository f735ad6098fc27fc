#include "measuring/accounts.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {

double free_pace(const RunConstants& run, ConstRow row) {
  if (run.scenario.road.is_cellular()) {
    return run.scenario.time.step / run.geometry.scale.metres(row[run.layout.max_speed]);
  }
  return 1 / row.get(run.rules->get<OrderedAims>().drivers_speed);
}

Accounts::Accounts(Declarations& declare) : Rule{true} {
  if (has_arrivals(declare.scenario)) wait = declare.state({"entry_wait", "s"});
  if (declare.geometry.limits.empty()) return;
  limited_time = declare.state({"limited_time", "s"});
  limited_to = declare.state({"limited_to", position_unit});
  limited_pace = declare.state({"limited_pace", "s/m"});
}

void Accounts::start(const Moment& now, Origin /*origin*/, Row row) const {
  if (limited_to == no_column) return;
  row[limited_to] = row.position();
  note_limit(now, row.position(), row);
}

/// A sign that the vehicle drives past is noted at its own place instead.
void Accounts::at_sign(const Moment& now, int /*track*/, Step step, Row row) const {
  if (step == now.step) note_limit(now, row.position(), row);
}

void Accounts::note_limit(const Moment& now, Ticks at, Row row) const {
  if (limited_to == no_column) return;
  const SpeedSign& sign = now.around.speed_signs(at, now.step)[0];
  const double own = free_pace(now.run, row);
  const double pace = std::max(own / sign.factor, 1 / limit_heeded(now, sign, row)) - own;
  if (pace == row.get(limited_pace)) return;
  row.set(limited_time,
          row.get(limited_time) + row.get(limited_pace) * now.scale().metres(at - row[limited_to]));
  row[limited_to] = at;
  row.set(limited_pace, pace);
}

/// Without trips a vehicle keeps no distance, so its account starts again with each lap.
void Accounts::note_lap(const Moment& now, ConstRow row, Tally& tally) const {
  if (now.rule<Trips>().in_use) return;
  const double lap = now.scale().metres(now.run.geometry.extent.length());
  tally.totals.post(now.class_of(row), placed_at_start,
                    {.delay = -lap * free_pace(now.run, row), .metres = lap});
}

Account Accounts::of(const RunConstants& run, ConstRow row, Ticks at, Ticks wrapped,
                     double steps) const {
  const Scale& scale = run.geometry.scale;
  Account account{.vehicles = 1, .metres = scale.metres(wrapped)};
  if (const auto& trips = run.rules->get<Trips>(); trips.in_use) {
    steps -= row.get(trips.entry_time);
    account.metres += row.get(trips.distance_offset);
  }
  const double driving = steps * run.scenario.time.step;
  account.waiting = wait == no_column ? 0 : row.get(wait);
  account.seconds = driving + account.waiting;
  account.delay = account.seconds - account.metres * free_pace(run, row);
  if (limited_to != no_column) {
    account.delay -=
        row.get(limited_time) + row.get(limited_pace) * scale.metres(at - row[limited_to]);
  }
  if (const auto& energy = run.rules->get<Energy>(); energy.in_use) {
    energy.charge(run, row, driving, account);
  }
  return account;
}

void Accounts::post_waiting(const RunConstants& run, const EntryQueue& queue, Step now, int sign,
                            Totals& totals) {
  const Stream& stream = run.rules->get<Entries>().stream_of(queue);
  for (Arrival next = queue.entering; next.number < queue.arriving.number;
       next = stream.after(next)) {
    const double waited = static_cast<double>(now) * run.scenario.time.step - next.seconds;
    totals.post(stream.draw_class(run.fleet, stream.id_of(next), next.seconds), stream.ramp,
                {sign > 0 ? 1.0 : 0.0, waited, waited, waited}, sign);
  }
}

}  // namespace kilopost
