#include "kilopost/output/file_recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <fstream>
#include <limits>
#include <utility>

#include "column_table.hpp"
#include "kilopost/output/csv.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/output/folder.hpp"
#include "kilopost/parallel/fresh_name.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view detectors_header =
    "detector,position_m,lane,begin_s,end_s,count,flow_veh_h,occupancy,speed_km_h,"
    "harmonic_speed_km_h,density_veh_km\n";
constexpr std::string_view trips_header =
    "id,class,origin,exit,entry_time_s,exit_time_s,travel_time_s,distance_m,entry_lane,exit_lane,"
    "lane_changes,speed_deficit_km_h,cut_ins,missed_goal_lane,missed_exits,wait_s,delay_s\n";
constexpr std::string_view travel_times_header =
    "stretch,id,class,origin,departure_s,travel_time_s,finished\n";
constexpr std::string_view queues_header = "time_s,queue,vehicles,length_m\n";
constexpr std::string_view collisions_header =
    "time_s,position_m,lane,follower_id,follower_class,leader_id,leader_class,closing_speed_m_s\n";
constexpr std::string_view final_state_header = "id,class,lane,position_m,speed_m_s\n";

template <class Named>
std::vector<std::string> cells_of(const std::vector<Named>& items) {
  std::vector<std::string> cells(items.size());
  std::ranges::transform(items, cells.begin(), [](auto& item) { return csv_name(item.name); });
  return cells;
}

template <class Row>
void spool(TableFile& table, const Row& row) {
  table.pending().append(reinterpret_cast<const char*>(&row), sizeof row);
}

/// Collective.
bool starts_with(const World& world, const fs::path& file, std::string_view header) {
  std::string line;
  if (world.is_root()) std::getline(std::ifstream(file), line);
  std::array<std::int64_t, 1> same{line + '\n' == header ? 1 : 0};
  world.max(same);
  return same[0] != 0;
}

/// NaN has many bit patterns, and which one arithmetic gives depends on the processor.
double canonical(double value) { return std::isnan(value) ? std::nan("") : value; }

}  // namespace

FileRecorder::FileRecorder(const Scenario& scenario, const World& world, fs::path folder,
                           const FileMarks& marks)
    : scenario_(scenario),
      world_(world),
      folder_(std::move(folder)),
      class_names_(cells_of(scenario.classes)),
      on_ramp_names_(cells_of(scenario.road.on_ramps)),
      off_ramp_names_(cells_of(scenario.road.off_ramps)),
      stretch_names_(cells_of(scenario.output.travel_times)) {
  const auto open = [&](std::optional<TableFile>& table, std::string_view name,
                        std::string_view header) {
    const auto mark = marks.find(name);
    table.emplace(world, folder_ / name, header,
                  mark == marks.end() ? std::nullopt : std::optional(mark->second));
  };
  const auto open_spool = [&](std::optional<TableFile>& table, const ColumnTable& columns) {
    if (const auto mark = marks.find(columns.spool); mark != marks.end()) {
      columns.recover(world, folder_, mark->second);
    }
    open(table, columns.spool, "");
    if (world.is_root()) fs::remove(folder_ / columns.file);
  };
  open(detectors_, file_name::detectors, detectors_header);
  open(collisions_, file_name::collisions, collisions_header);
  if (scenario.output.trips) open(trips_, file_name::trips, trips_header);
  if (marks.contains(file_name::trips)) {
    trips_have_delays_ = starts_with(world, folder_ / file_name::trips, trips_header);
  }
  if (!stretch_names_.empty()) open(travel_times_, file_name::travel_times, travel_times_header);
  if (scenario.output.queue_period != never) open(queues_, file_name::queues, queues_header);
  if (scenario.output.field) open_spool(field_, field_table);
  if (scenario.output.trajectories) open_spool(trajectories_, trajectory_table);
}

void FileRecorder::detectors(std::span<const DetectorRow> rows) {
  for (const DetectorRow& row : rows) {
    CsvRow line(detectors_->pending());
    line.cell(csv_name(row.detector->name)).coordinate(row.detector->at);
    row.lane == all_lanes ? line.cell("all") : line.whole(row.lane);
    line.coordinate(row.begin_s).coordinate(row.end_s).whole(row.count);
    line.measure(row.flow_veh_h).measure(row.occupancy).measure(row.speed_km_h);
    line.measure(row.harmonic_speed_km_h).measure(row.density_veh_km).end();
  }
  detectors_->end_batch();
}

void FileRecorder::field(std::span<const FieldRow> rows) {
  if (!field_) return;
  for (const FieldRow& row : rows) {
    spool(*field_,
          FieldRow{to_millionths(row.begin_s), to_millionths(row.end_s), to_millionths(row.from_m),
                   to_millionths(row.to_m), canonical(row.flow_veh_h),
                   canonical(row.density_veh_km), canonical(row.speed_km_h)});
  }
  field_->end_batch();
}

void FileRecorder::trajectories(std::span<const VehicleRow> rows) {
  if (!trajectories_) return;
  for (VehicleRow row : rows) {
    row.time_s = to_millionths(row.time_s);
    spool(*trajectories_, row);
  }
  trajectories_->end_batch();
}

std::string_view FileRecorder::place_name(std::int64_t place, bool is_origin) const {
  if (place == placed_at_start) return "initial";
  if (place == road_terminus) return is_origin ? "start" : "end";
  return (is_origin ? on_ramp_names_ : off_ramp_names_).at(place);
}

void FileRecorder::trips(std::span<const TripRow> rows) {
  if (!trips_) return;
  for (const TripRow& row : rows) {
    CsvRow line(trips_->pending());
    line.whole(row.id).cell(class_names_.at(row.vehicle_class));
    line.cell(place_name(row.origin, true)).cell(place_name(row.exit, false));
    line.coordinate(row.entry_time_s).coordinate(row.exit_time_s).coordinate(row.travel_time_s);
    line.coordinate(row.distance_m).whole(row.entry_lane).whole(row.exit_lane);
    line.whole(row.lane_changes).measure(row.speed_deficit_km_h).whole(row.cut_ins);
    line.whole(row.missed_goal_lane).whole(row.missed_exits);
    if (trips_have_delays_) line.coordinate(row.wait_s).coordinate(row.delay_s);
    line.end();
  }
  trips_->end_batch();
}

void FileRecorder::travel_times(std::span<const TravelTimeRow> rows) {
  if (!travel_times_) return;
  for (const TravelTimeRow& row : rows) {
    CsvRow line(travel_times_->pending());
    line.cell(stretch_names_.at(row.stretch)).whole(row.id);
    line.cell(class_names_.at(row.vehicle_class)).cell(place_name(row.origin, true));
    line.coordinate(row.departure_s).coordinate(row.travel_time_s).whole(row.finished).end();
  }
  travel_times_->end_batch();
}

void FileRecorder::queues(std::span<const QueueRow> rows) {
  if (!queues_) return;
  for (const QueueRow& row : rows) {
    CsvRow line(queues_->pending());
    line.coordinate(row.time_s).cell(place_name(row.ramp, !row.is_exit));
    line.coordinate(row.vehicles).coordinate(row.length_m).end();
  }
  queues_->end_batch();
}

void FileRecorder::collisions(std::span<const CollisionRow> rows) {
  for (const CollisionRow& row : rows) {
    CsvRow line(collisions_->pending());
    line.coordinate(row.time_s).coordinate(row.position_m).whole(row.lane);
    line.whole(row.follower_id).cell(class_names_.at(row.follower_class));
    line.whole(row.leader_id).cell(class_names_.at(row.leader_class));
    line.measure(row.closing_speed_m_s).end();
    if (unreported_.size() < reports_left_) unreported_.push_back(row);
  }
  collisions_->end_batch();
}

// It takes its name only when complete, since the run may have started from the old one.
void FileRecorder::final_state(std::span<const VehicleRow> rows) {
  if (!final_state_) {
    final_state_draft_ = draft_name(world_, folder_ / file_name::final_state);
    final_state_.emplace(world_, final_state_draft_, final_state_header);
  }
  for (const VehicleRow& row : rows) {
    CsvRow line(final_state_->pending());
    line.whole(row.id).cell(class_names_.at(row.vehicle_class)).whole(row.lane);
    line.exact(row.position_m).exact(row.speed_m_s).end();
  }
  final_state_->end_batch();
}

std::vector<std::pair<std::string_view, TableFile*>> FileRecorder::growing_tables() {
  std::vector<std::pair<std::string_view, TableFile*>> tables = {
      {file_name::detectors, &*detectors_}, {file_name::collisions, &*collisions_}};
  if (trips_) tables.emplace_back(file_name::trips, &*trips_);
  if (travel_times_) tables.emplace_back(file_name::travel_times, &*travel_times_);
  if (queues_) tables.emplace_back(file_name::queues, &*queues_);
  if (field_) tables.emplace_back(field_table.spool, &*field_);
  if (trajectories_) tables.emplace_back(trajectory_table.spool, &*trajectories_);
  return tables;
}

void FileRecorder::flush() {
  for (const auto& [name, table] : growing_tables()) table->flush();
}

FileMarks FileRecorder::sync() {
  FileMarks marks;
  for (const auto& [name, table] : growing_tables()) {
    table->sync();
    marks.emplace(name, table->bytes());
  }
  return marks;
}

std::vector<CollisionRow> FileRecorder::new_collisions() {
  // Rows come in the order of time, so each rank's earliest is at its front.
  std::vector<CollisionRow> own = std::exchange(unreported_, {});
  std::vector<CollisionRow> rows;
  for (auto next = own.begin(); reports_left_ > 0; --reports_left_) {
    constexpr std::int64_t none = std::numeric_limits<std::int64_t>::min();
    const std::int64_t earliness = next == own.end() ? none : -std::llround(next->time_s * 1e6);
    std::array earliest{earliness};
    world_.max(earliest);
    if (earliest[0] == none) break;
    std::array lower_rivals{std::int64_t{earliness == earliest[0] ? 1 : 0}};
    world_.sum_before(lower_rivals);
    std::array<std::int64_t, sizeof(CollisionRow) / 8> words{};
    if (earliness == earliest[0] && lower_rivals[0] == 0) {
      words = std::bit_cast<decltype(words)>(*next++);
    }
    world_.sum(words);
    rows.push_back(std::bit_cast<CollisionRow>(words));
  }
  return rows;
}

std::int64_t FileRecorder::spooled_bytes() const {
  return (field_ ? field_->bytes() : 0) + (trajectories_ ? trajectories_->bytes() : 0);
}

void FileRecorder::close() {
  for (const auto& [name, table] : growing_tables()) table->close();
  if (final_state_) final_state_->close();
}

void FileRecorder::publish() {
  std::vector<std::string> classes(scenario_.classes.size());
  std::ranges::transform(scenario_.classes, classes.begin(), &VehicleClass::name);
  if (field_) field_table.publish(world_, folder_, field_->bytes(), classes);
  if (trajectories_) trajectory_table.publish(world_, folder_, trajectories_->bytes(), classes);
}

void FileRecorder::finish() {
  if (!world_.is_root()) return;
  const fs::path state = folder_ / file_name::final_state;
  if (final_state_) {
    put_in_place(final_state_draft_, state);
  } else if (scenario_.output.final_state) {
    write_atomically(state, final_state_header);
  }
  if (field_) fs::remove(folder_ / field_table.spool);
  if (trajectories_) fs::remove(folder_ / trajectory_table.spool);
}

std::string why_not_continuable(const fs::path& folder, const FileMarks& marks) {
  for (const auto& [name, bytes] : marks) {
    std::int64_t found = 0;
    if (name == field_table.spool) {
      found = field_table.recoverable_bytes(folder);
    } else if (name == trajectory_table.spool) {
      found = trajectory_table.recoverable_bytes(folder);
    } else if (fs::exists(folder / name)) {
      found = static_cast<std::int64_t>(fs::file_size(folder / name));
    }
    if (found < bytes) return fmt::format("{} has only {} of its {} bytes", name, found, bytes);
  }
  return {};
}

}  // namespace kilopost
