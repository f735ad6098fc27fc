#include "reporter.hpp"

#include <algorithm>
#include <tuple>

#include "kilopost/parallel/deal_rows.hpp"
#include "kilopost/traffic/observing.hpp"
#include "kilopost/traffic/readings.hpp"
#include "packing.hpp"

namespace kilopost {
namespace {

/// Up to this many detectors are reduced onto the root. More would keep it formatting rows while
/// the others wait, so then each rank makes the rows of its own.
constexpr std::size_t most_detectors_reduced = 256;

Step next_multiple(Step now, Step period) { return (now / period + 1) * period; }

Step bin_start(Step end, Step period) { return (end - 1) / period * period; }

bool closes(Step now, Step period, bool last) { return (now % period == 0) != last; }

template <class Record>
std::vector<Stamped<Record>> take_rows(std::vector<Stepper>& steppers,
                                       std::vector<Stamped<Record>> Tally::*kept) {
  std::vector<Stamped<Record>> rows;
  for (Stepper& stepper : steppers) {
    rows.insert(rows.end(), (stepper.tally.*kept).begin(), (stepper.tally.*kept).end());
    (stepper.tally.*kept).clear();
  }
  return rows;
}

/// Deals the rows out so that each rank has one stretch of the steps, and sorts them.
template <class Record>
std::vector<Record> in_time_order(const World& world, std::vector<Stamped<Record>> rows, Step from,
                                  Step to, auto key) {
  const auto earlier = [&](const Stamped<Record>& a, const Stamped<Record>& b) {
    return std::pair(a.step, key(a.record)) < std::pair(b.step, key(b.record));
  };
  std::sort(rows.begin(), rows.end(), earlier);
  if (world.size() > 1) {
    constexpr std::size_t width = words_in<Stamped<Record>>;
    std::vector<Word> words;
    for (const Stamped<Record>& row : rows) append_record(words, row);
    const auto first_step = [&](int rank) { return from + (to - from) * rank / world.size(); };
    words = deal_rows(world, std::move(words), width, first_step(world.rank()),
                      first_step(world.rank() + 1));
    rows.clear();
    for (std::size_t at = 0; at < words.size(); at += width) {
      rows.push_back(record_at<Stamped<Record>>(&words[at]));
    }
    std::sort(rows.begin(), rows.end(), earlier);
  }
  std::vector<Record> records;
  records.reserve(rows.size());
  for (const Stamped<Record>& row : rows) records.push_back(row.record);
  return records;
}

}  // namespace

Reporter::Reporter(const RunConstants& run, World world) : run_(run), world_(std::move(world)) {
  const Detectors& detectors = run.scenario.detectors;
  for (const Detector& detector : detectors.named) periods_.push_back(detector.period);
  for (const DetectorSeries& series : detectors.series) periods_.push_back(series.period);
  std::sort(periods_.begin(), periods_.end());
  periods_.erase(std::unique(periods_.begin(), periods_.end()), periods_.end());
  passed.resize(detectors.named.size());
  if (world_.is_root() && detectors.size() <= most_detectors_reduced) reduced_ = detectors.all();
}

Step Reporter::next_due(Step now) const {
  const Scenario& scenario = run_.scenario;
  Step due = scenario.time.warmup > now ? scenario.time.warmup : never;
  for (const Step period : periods_) due = std::min(due, next_multiple(now, period));
  if (scenario.output.field) due = std::min(due, next_multiple(now, scenario.output.field->dt));
  if (const Step period = scenario.output.queue_period; period != never) {
    due = std::min(due, next_multiple(now, period));
  }
  if (const auto& wanted = scenario.output.trajectories) {
    const Step sample = next_multiple(std::max(now, wanted->begin - 1), wanted->every);
    if (sample <= wanted->end) due = std::min(due, sample);
  }
  return due;
}

void Reporter::begin(std::vector<Block>& blocks, Totals& totals) const {
  if (run_.scenario.time.warmup == 0) take_census(blocks, 0, -1, totals);
  if (!run_.scenario.output.field) return;
  for (Block& block : blocks) {
    note_in_field(run_, block.lanes, -1, 0, block.instruments.field);
  }
}

void Reporter::take_census(const std::vector<Block>& blocks, Step now, int sign,
                           Totals& totals) const {
  for (const Block& block : blocks) kilopost::take_census(run_, block, now, sign, totals);
}

void Reporter::close_bins(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder) {
  const auto ends = [&](Step period) { return closes(now, period, last); };
  if (std::any_of(periods_.begin(), periods_.end(), ends)) close_loops(blocks, now, last, recorder);
  const auto& field = run_.scenario.output.field;
  if (field && ends(field->dt)) close_field(blocks, now, recorder);
}

void Reporter::close_loops(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder) {
  const Detectors& detectors = run_.scenario.detectors;
  const std::size_t width = Loops::width(run_.geometry);
  const bool reduced = detectors.size() <= most_detectors_reduced;
  std::vector<std::int64_t> all(reduced ? detectors.size() * width : 0);
  std::vector<DetectorRow> rows;
  const auto add_rows = [&](const Detector& detector, std::span<const std::int64_t> sums) {
    append_detector_rows(run_.scenario, run_.geometry, detector, sums,
                         bin_start(now, detector.period), now, rows);
  };
  for (Block& block : blocks) {
    Loops& loops = block.instruments.loops;
    for (std::size_t place = 0; place < loops.size(); ++place) {
      const Detector& detector = loops.detector(place);
      if (!closes(now, detector.period, last)) continue;
      const std::span<std::int64_t> sums = loops.sums(place);
      if (detector.named) {
        const auto named = std::ranges::lower_bound(detectors.named, detector, precedes);
        passed[static_cast<std::size_t>(named - detectors.named.begin())] +=
            Loops::vehicles_in(sums);
      }
      if (reduced) {
        std::copy(sums.begin(), sums.end(), &all[(loops.first() + place) * width]);
      } else {
        add_rows(detector, sums);
      }
      std::fill(sums.begin(), sums.end(), 0);
    }
  }
  if (reduced) world_.sum_to_root(all);
  for (std::size_t index = 0; index < reduced_.size(); ++index) {
    if (closes(now, reduced_[index].period, last)) {
      add_rows(reduced_[index], std::span(all).subspan(index * width, width));
    }
  }
  recorder.detectors(rows);
}

void Reporter::close_field(std::vector<Block>& blocks, Step now, Recorder& recorder) const {
  const Step begin = bin_start(now, run_.scenario.output.field.value_or(Output::Field{0, 1}).dt);
  std::vector<FieldRow> rows;
  for (Block& block : blocks) {
    note_in_field(run_, block.lanes, 1, fine(static_cast<double>(now - begin)),
                  block.instruments.field);
    block.instruments.field.close(run_.scenario.time.step, begin, now, rows);
    note_in_field(run_, block.lanes, -1, 0, block.instruments.field);
  }
  recorder.field(rows);
}

void Reporter::sample(const std::vector<Block>& blocks, Step now, Recorder& recorder) const {
  if (const Step period = run_.scenario.output.queue_period; period != never && now % period == 0) {
    recorder.queues(queue_rows(run_, blocks, now));
  }
  const auto& wanted = run_.scenario.output.trajectories;
  if (!wanted || now % wanted->every != 0 || now < wanted->begin || now > wanted->end) return;
  std::vector<VehicleRow> rows;
  for (const Block& block : blocks) append_trajectories(run_, *wanted, block, now, rows);
  recorder.trajectories(rows);
}

void Reporter::flush_events(std::vector<Stepper>& steppers, Step from, Step to,
                            Recorder& recorder) const {
  auto trips = take_rows(steppers, &Tally::trips);
  auto collisions = take_rows(steppers, &Tally::collisions);
  auto travel_times = take_rows(steppers, &Tally::travel_times);
  std::array<std::int64_t, 3> counts{std::ssize(trips), std::ssize(collisions),
                                     std::ssize(travel_times)};
  world_.sum(counts);
  if (counts[0] > 0) {
    recorder.trips(in_time_order(world_, std::move(trips), from, to, [](const TripRow& trip) {
      return std::pair(trip.exit_time_s, trip.id);
    }));
  }
  if (counts[1] > 0) {
    recorder.collisions(
        in_time_order(world_, std::move(collisions), from, to, [](const CollisionRow& row) {
          return std::tuple(row.position_m, row.lane, row.follower_id);
        }));
  }
  if (counts[2] > 0) {
    recorder.travel_times(in_time_order(
        world_, std::move(travel_times), from, to,
        [](const TravelTimeRow& row) { return std::tuple(row.stretch, row.departure_s, row.id); }));
  }
}

void Reporter::record_final_state(const std::vector<Block>& blocks, Step now,
                                  Recorder& recorder) const {
  for (const int lane : lane_numbers(run_.geometry)) {
    std::vector<VehicleRow> rows;
    for (const Block& block : blocks) append_lane(run_, block, lane, now, rows);
    recorder.final_state(rows);
  }
}

}  // namespace kilopost
