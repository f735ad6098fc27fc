// Writes the tables of a run as their rows arrive.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kilopost/measure/records.hpp"
#include "kilopost/output/table_file.hpp"
#include "kilopost/scenario/scenario.hpp"

namespace kilopost {

/// How far each growing file had come, in bytes, by name.
using FileMarks = std::map<std::string, std::int64_t, std::less<>>;

/// Every call is collective. The scenario must outlive it.
class FileRecorder final : public Recorder {
 public:
  /// Starts the tables, or continues them from `marks`, dropping whatever came later.
  FileRecorder(const Scenario& scenario, const World& world, std::filesystem::path folder,
               const FileMarks& marks = {});

  void detectors(std::span<const DetectorRow> rows) override;
  void field(std::span<const FieldRow> rows) override;
  void trajectories(std::span<const VehicleRow> rows) override;
  void trips(std::span<const TripRow> rows) override;
  void travel_times(std::span<const TravelTimeRow> rows) override;
  void queues(std::span<const QueueRow> rows) override;
  void collisions(std::span<const CollisionRow> rows) override;
  void final_state(std::span<const VehicleRow> rows) override;

  void flush();
  /// Returns once every row so far is on the disk.
  FileMarks sync();
  /// Those of the run's first few collisions that no earlier call returned.
  std::vector<CollisionRow> new_collisions();
  /// What `publish` would have to copy, as of the last flush. Not collective.
  [[nodiscard]] std::int64_t spooled_bytes() const;

  /// Closes the files, once they are on the disk. No rows may follow.
  void close();
  /// After `close`, writes field.h5 and trajectories.h5 with the rows so far.
  void publish();
  /// After `publish`, puts the final state in place and removes the spools.
  void finish();

 private:
  std::vector<std::pair<std::string_view, TableFile*>> growing_tables();
  [[nodiscard]] std::string_view place_name(std::int64_t place, bool is_origin) const;

  const Scenario& scenario_;
  World world_;
  std::filesystem::path folder_;
  std::vector<std::string> class_names_;  // as CSV cells, like the ramps'
  std::vector<std::string> on_ramp_names_;
  std::vector<std::string> off_ramp_names_;
  std::vector<std::string> stretch_names_;
  std::optional<TableFile> detectors_;
  std::optional<TableFile> collisions_;
  std::optional<TableFile> trips_;
  bool trips_have_delays_ = true;  // not in a table that an earlier release began
  std::optional<TableFile> travel_times_;
  std::optional<TableFile> queues_;
  std::optional<TableFile> field_;
  std::optional<TableFile> trajectories_;
  std::optional<TableFile> final_state_;
  std::filesystem::path final_state_draft_;
  std::vector<CollisionRow> unreported_;
  std::size_t reports_left_ = 5;
};

/// Why the tables in `folder` cannot be continued from `marks`; empty if they can. Not collective.
std::string why_not_continuable(const std::filesystem::path& folder, const FileMarks& marks);

}  // namespace kilopost
