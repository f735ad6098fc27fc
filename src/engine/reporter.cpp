#include "reporter.hpp"

#include <algorithm>
#include <tuple>

#include "kilopost/models/random.hpp"
#include "words.hpp"

namespace kilopost {
namespace {

/// Up to this many detectors are reduced onto the root. More would keep it formatting rows while
/// the others wait, so then each rank makes the rows of its own.
constexpr std::size_t most_detectors_reduced = 256;

Step next_multiple(Step now, Step period) { return (now / period + 1) * period; }

Step bin_start(Step end, Step period) { return (end - 1) / period * period; }

bool closes(Step now, Step period, bool last) { return (now % period == 0) != last; }

void note_field(Block& block, const Layout& layout, int sign, std::int64_t when) {
  std::vector<Ticks> positions;
  for (const Lane& lane : block.lanes) {
    positions.clear();
    for (std::size_t i = lane.first(); i < lane.end(); ++i) {
      if (!is_shadow(layout, lane[i])) positions.push_back(lane.position(i));
    }
    block.field.note_all(sign, positions, when);
  }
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
    std::vector<std::int64_t> rows_for(static_cast<std::size_t>(world.size()));
    std::vector<Word> words;
    for (const Stamped<Record>& row : rows) {
      ++rows_for[static_cast<std::size_t>((row.step - from) * world.size() / (to - from))];
      append_record(words, row);
    }
    words = world.deal_rows(std::move(words), width, rows_for);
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

Reporter::Reporter(const Setting& setting, World world)
    : setting_(setting), world_(std::move(world)) {
  for (std::size_t index = 0; const Detector& detector : setting.scenario.detectors) {
    if (periods_.empty() || periods_.back() != detector.period) periods_.push_back(detector.period);
    if (detector.named) named_.push_back(index);
    ++index;
  }
  std::sort(periods_.begin(), periods_.end());
  periods_.erase(std::unique(periods_.begin(), periods_.end()), periods_.end());
  passed.resize(named_.size());
}

Step Reporter::next_due(Step now) const {
  const Scenario& scenario = setting_.scenario;
  Step due = scenario.time.warmup > now ? scenario.time.warmup : never;
  for (const Step period : periods_) due = std::min(due, next_multiple(now, period));
  if (scenario.output.field) due = std::min(due, next_multiple(now, scenario.output.field->dt));
  if (const auto& wanted = scenario.output.trajectories) {
    const Step sample = next_multiple(std::max(now, wanted->begin - 1), wanted->every);
    if (sample <= wanted->end) due = std::min(due, sample);
  }
  return due;
}

void Reporter::begin(std::vector<Block>& blocks, Workspace& work) const {
  if (setting_.scenario.time.warmup == 0) take_census(blocks, 0, -1, work.totals);
  if (!setting_.scenario.output.field) return;
  for (Block& block : blocks) note_field(block, setting_.layout, -1, 0);
}

void Reporter::take_census(const std::vector<Block>& blocks, Step now, int sign,
                           Totals& totals) const {
  for (const Block& block : blocks) {
    for_each_vehicle(block, setting_.layout, [&](Row row, int /*track*/) {
      const std::size_t vehicle_class = setting_.fleet.class_of(row[identity_column]);
      totals(vehicle_class, Count::fine_steps) += sign * fine(static_cast<double>(now));
      totals(vehicle_class, Count::coarse_distance) +=
          sign * setting_.geometry.scale.coarse(row.position());
    });
  }
}

void Reporter::close_bins(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder) {
  const auto ends = [&](Step period) { return closes(now, period, last); };
  if (std::any_of(periods_.begin(), periods_.end(), ends)) close_loops(blocks, now, last, recorder);
  const auto& field = setting_.scenario.output.field;
  if (field && ends(field->dt)) close_field(blocks, now, recorder);
}

void Reporter::close_loops(std::vector<Block>& blocks, Step now, bool last, Recorder& recorder) {
  const std::vector<Detector>& detectors = setting_.scenario.detectors;
  const std::size_t width = Loops::width(setting_.geometry);
  const bool reduced = detectors.size() <= most_detectors_reduced;
  std::vector<std::int64_t> all(reduced ? detectors.size() * width : 0);
  std::vector<DetectorRow> rows;
  const auto add_rows = [&](std::size_t detector, std::span<const std::int64_t> sums) {
    append_detector_rows(setting_.scenario, setting_.geometry, detector, sums,
                         bin_start(now, detectors[detector].period), now, rows);
  };
  for (Block& block : blocks) {
    for (std::size_t place = 0; place < block.loops.size(); ++place) {
      const std::size_t detector = block.loops.first() + place;
      if (!closes(now, detectors[detector].period, last)) continue;
      const std::span<std::int64_t> sums = block.loops.sums(place);
      if (detectors[detector].named) {
        const auto named = std::lower_bound(named_.begin(), named_.end(), detector);
        passed[static_cast<std::size_t>(named - named_.begin())] += Loops::vehicles_in(sums);
      }
      if (reduced) {
        std::copy(sums.begin(), sums.end(), &all[detector * width]);
      } else {
        add_rows(detector, sums);
      }
      std::fill(sums.begin(), sums.end(), 0);
    }
  }
  if (reduced) {
    world_.sum_to_root(all);
    for (std::size_t detector = 0; world_.is_root() && detector < detectors.size(); ++detector) {
      if (closes(now, detectors[detector].period, last)) {
        add_rows(detector, std::span(all).subspan(detector * width, width));
      }
    }
  }
  recorder.detectors(rows);
}

void Reporter::close_field(std::vector<Block>& blocks, Step now, Recorder& recorder) const {
  const Step begin =
      bin_start(now, setting_.scenario.output.field.value_or(Output::Field{0, 1}).dt);
  std::vector<FieldRow> rows;
  for (Block& block : blocks) {
    note_field(block, setting_.layout, 1, fine(static_cast<double>(now - begin)));
    block.field.close(setting_.info.dt, begin, now, rows);
    note_field(block, setting_.layout, -1, 0);
  }
  recorder.field(rows);
}

VehicleRow Reporter::row_of(Row row, int track, Step now) const {
  return {static_cast<double>(now) * setting_.info.dt,
          row.id(),
          static_cast<std::int64_t>(setting_.fleet.class_of(row[identity_column])),
          setting_.geometry.lane_number(track, row.position()),
          setting_.geometry.scale.kilopost_m(row.position()),
          speed_m_s(setting_, row)};
}

void Reporter::sample(const std::vector<Block>& blocks, Step now, Recorder& recorder) const {
  const auto& wanted = setting_.scenario.output.trajectories;
  if (!wanted || now % wanted->every != 0 || now < wanted->begin || now > wanted->end) return;
  const Scale& scale = setting_.geometry.scale;
  const Interval stretch{scale.position(wanted->from), scale.position(wanted->to) + 1};
  std::vector<VehicleRow> rows;
  for (const Block& block : blocks) {
    if (!block.own.meets(stretch)) continue;
    in_position_order(block, [&](int track, std::size_t index) {
      const Row row = block.lanes[static_cast<std::size_t>(track)][index];
      if (!stretch.contains(row.position()) || is_shadow(setting_.layout, row)) return;
      if (wanted->sample < 1 &&
          random_fraction(setting_.info.seed, Purpose::sampling, row.id(), 0) >= wanted->sample) {
        return;
      }
      rows.push_back(row_of(row, track, now));
    });
  }
  recorder.trajectories(rows);
}

void Reporter::flush_events(std::vector<Workspace>& workspaces, Step from, Step to,
                            Recorder& recorder) const {
  std::vector<Stamped<TripRow>> trips;
  std::vector<Stamped<CollisionRow>> collisions;
  for (Workspace& work : workspaces) {
    trips.insert(trips.end(), work.trips.begin(), work.trips.end());
    collisions.insert(collisions.end(), work.collisions.begin(), work.collisions.end());
    work.trips.clear();
    work.collisions.clear();
  }
  std::array counts{static_cast<std::int64_t>(trips.size()),
                    static_cast<std::int64_t>(collisions.size())};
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
}

void Reporter::record_final_state(const std::vector<Block>& blocks, Step now,
                                  Recorder& recorder) const {
  const Geometry& geometry = setting_.geometry;
  // One who overran the end of a lane keeps its number, and is sorted with the nearest lane.
  int lanes = 1;
  for (const Stretch& stretch : geometry.stretches) lanes = std::max(lanes, stretch.lanes);
  const bool renumbered = geometry.stretches.size() > 1 || !geometry.merge_lanes.empty();
  for (int lane = renumbered ? 0 : 1; lane <= lanes; ++lane) {
    std::vector<VehicleRow> rows;
    for (const Block& block : blocks) {
      const auto add = [&](int track, std::size_t index) {
        const Row row = block.lanes[static_cast<std::size_t>(track)][index];
        if (is_shadow(setting_.layout, row)) return;
        const VehicleRow vehicle = row_of(row, track, now);
        if (std::clamp<std::int64_t>(vehicle.lane, 0, lanes) == lane) rows.push_back(vehicle);
      };
      if (renumbered) {
        in_position_order(block, add);
      } else {
        const Lane& only = block.lanes[static_cast<std::size_t>(lane - 1)];
        for (std::size_t index = only.first(); index < only.end(); ++index) add(lane - 1, index);
      }
    }
    recorder.final_state(rows);
  }
}

}  // namespace kilopost
