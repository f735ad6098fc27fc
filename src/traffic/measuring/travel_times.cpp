#include "measuring/travel_times.hpp"

#include "rules.hpp"

namespace kilopost {
namespace {

constexpr double outside = -1;

TravelTimeRow timed_row(const RunConstants& run, std::size_t stretch, ConstRow row,
                        double departure_s, double arrival_s) {
  return {static_cast<std::int64_t>(stretch),
          row.id(),
          static_cast<std::int64_t>(run.fleet.class_of(row[identity_column])),
          run.rules->get<Trips>().origin_of(row),
          departure_s,
          arrival_s - departure_s};
}

}  // namespace

TravelTimes::TravelTimes(Declarations& declare)
    : Rule{!declare.scenario.output.travel_times.empty()} {
  const Scale& scale = declare.geometry.scale;
  for (const Output::TimedStretch& stretch : declare.scenario.output.travel_times) {
    const std::string column = "departure_" + std::to_string(stretches.size());
    stretches.push_back({{scale.position(stretch.from), scale.position(stretch.to)},
                         declare.state({column, "s", to_bits(outside)})});
  }
}

void TravelTimes::add_marks(const Geometry& geometry, Interval range,
                            std::vector<Mark>& marks) const {
  geometry.for_each_lap({range.from - 1, range.to}, [&](Ticks shift) {
    for (std::int32_t index = 0; const Timed& stretch : stretches) {
      marks.push_back({stretch.place.from + shift, index, Mark::Kind::timing_start});
      marks.push_back({stretch.place.to + shift, index++, Mark::Kind::timing_end});
    }
  });
}

void TravelTimes::pass(const Moment& now, const Mark& mark, double steps, bool counted, Row row,
                       Tally& tally) const {
  const auto index = static_cast<std::size_t>(mark.index);
  const int column = stretches[index].departure;
  const double seconds = std::max(steps, 0.0) * now.dt;
  const double departure = row.get(column);
  row.set(column, mark.kind == Mark::Kind::timing_start ? seconds : outside);
  if (mark.kind == Mark::Kind::timing_start || departure == outside || !counted) return;
  tally.travel_times.push_back({now.step, timed_row(now.run, index, row, departure, seconds)});
  count(now.run.scenario.time, tally.travel_times.back().record, tally.totals);
}

void TravelTimes::append_unfinished(const RunConstants& run, ConstRow row, Step now,
                                    std::vector<TravelTimeRow>& rows) const {
  for (std::size_t index = 0; index < stretches.size(); ++index) {
    const double departure = row.get(stretches[index].departure);
    if (departure == outside) continue;
    const double rest = run.geometry.scale.metres(stretches[index].place.to - row.position());
    const double arrival =
        static_cast<double>(now) * run.scenario.time.step + rest * free_pace(run, row);
    rows.emplace_back(timed_row(run, index, row, departure, arrival)).finished = 0;
  }
}

void TravelTimes::count(const Time& time, const TravelTimeRow& row, Totals& totals) {
  if (row.departure_s < static_cast<double>(time.warmup) * time.step) return;
  totals.add_travel_time(static_cast<std::size_t>(row.stretch), row.travel_time_s,
                         row.finished != 0);
}

}  // namespace kilopost
