// Kilopost as a library: load a scenario, run or control it, and read its results. See docs/api.md.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace kilopost::api {

/// What the command reports with status 2. The message names the file, line, key and cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// As in "0.1.0".
std::string version();

/// The folder of a finished run, whether `Scenario::run` or the command wrote it.
class Results {
 public:
  /// Throws InputError unless the folder holds a finished run.
  explicit Results(std::filesystem::path folder);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// summary.json by dotted name, such as "vehicles.exited". NaN stands for no value.
  [[nodiscard]] const std::map<std::string, double>& summary() const { return summary_; }

  /// Reads a column of a table, such as ("trips", "travel_time_s"). NaN stands for no value.
  /// Throws InputError if there is no such table or column, or if the column holds text.
  [[nodiscard]] std::vector<double> numbers(const std::string& table,
                                            const std::string& column) const;
  /// The same for any column of a CSV table, such as ("detectors", "lane").
  [[nodiscard]] std::vector<std::string> texts(const std::string& table,
                                               const std::string& column) const;

 private:
  std::filesystem::path folder_;
  std::map<std::string, double> summary_;
};

/// None of these changes a result.
struct RunOptions {
  int threads = 0;         // 0: OMP_NUM_THREADS, or else every core that the process may use
  bool overwrite = false;  // otherwise a folder that holds results is refused
  /// Called a few times a second, on the calling thread, with the fraction that is done. If
  /// it throws in `Simulation::advance`, the run stays where it has come to, and can go on.
  std::function<void(double)> progress = {};
};

/// A checked scenario. Cheap to copy.
class Scenario {
 public:
  /// Each override is "KEY=VALUE", as `--set` takes it. Throws InputError.
  explicit Scenario(const std::filesystem::path& file,
                    const std::vector<std::string>& overrides = {});

  /// The scenario with every default and override filled in.
  [[nodiscard]] const std::string& yaml() const;
  /// What the command would warn of: input that is valid, but seldom meant.
  [[nodiscard]] const std::vector<std::string>& warnings() const;

  /// Simulates in this process, as one rank, and writes what `kilopost run` writes.
  /// Throws InputError before it has changed any file, and another std::exception if it fails.
  Results run(const std::filesystem::path& folder, const RunOptions& options = {}) const;

 private:
  friend class Simulation;
  struct State;
  std::shared_ptr<const State> state_;
};

struct Vehicle {
  std::int64_t id;
  std::int64_t vehicle_class;  // an index into Simulation::classes
  std::int64_t lane;
  double position_m;
  double speed_m_s;
  double length_m;
  // Infinite, -1 and NaN where no leader is within the road's `look_ahead`.
  double gap_m;
  std::int64_t leader_id;
  double leader_speed_m_s;
};

/// A row of detectors.csv. NaN stands for no value.
struct DetectorReading {
  double begin_s;
  double end_s;
  std::int64_t count;
  double flow_veh_h;
  double occupancy;
  double speed_km_h;
  double harmonic_speed_km_h;
  double density_veh_km;
};

struct Queue {
  double vehicles;
  double length_m;
  double meter_rate_veh_h;  // NaN without a meter
};

/// Each is empty, has one value for all the vehicles, or has one for each. All are SI.
struct Orders {
  std::vector<double> acceleration = {};
  std::vector<double> desired_speed = {};
  std::vector<double> time_gap = {};
  std::vector<double> lane = {};
};

/// A run that its caller advances, reads and acts on: see docs/control.md. A call that throws
/// InputError has changed nothing. Each is for one thread at a time.
class Simulation {
 public:
  /// With an empty folder it writes nothing.
  explicit Simulation(const Scenario& scenario, const std::filesystem::path& folder = {},
                      const RunOptions& options = {});
  Simulation(Simulation&& other) noexcept;
  Simulation& operator=(Simulation&& other) noexcept;
  /// Closes it. Only `close` reports a failure to write.
  ~Simulation();

  [[nodiscard]] double time_s() const;
  [[nodiscard]] double step_s() const;
  [[nodiscard]] double duration_s() const;
  [[nodiscard]] bool finished() const;
  [[nodiscard]] std::vector<std::string> classes() const;

  /// By a time such as "1 min". At the scenario's duration it stops, and completes the files.
  void advance(const std::string& time);
  void step(std::int64_t steps = 1);
  /// Ends it early. Its folder gets a checkpoint, from which the command resumes.
  void close();
  /// A copy that writes nothing.
  [[nodiscard]] Simulation fork() const;

  /// By lane and then by position.
  [[nodiscard]] std::vector<Vehicle> vehicles() const;
  [[nodiscard]] std::vector<Vehicle> vehicles(double from_m, double to_m) const;
  /// Of its last whole period: for all lanes, or for one.
  [[nodiscard]] DetectorReading detector(const std::string& name) const;
  [[nodiscard]] DetectorReading detector(const std::string& name, int lane) const;
  /// At a ramp, or at the road's "start".
  [[nodiscard]] Queue queue(const std::string& name) const;
  /// As Results::summary, so far.
  [[nodiscard]] std::map<std::string, double> totals() const;

  /// From now on. The key and the value are as `--set` takes them.
  void set(const std::string& key, const std::string& value);
  /// They hold until others are given, or the vehicles are handed back.
  void order(const std::vector<std::int64_t>& ids, const Orders& orders);
  /// Ends the orders of those kinds, such as "lane"; or of all kinds.
  void hand_back(const std::vector<std::int64_t>& ids, const std::vector<std::string>& kinds = {});

  /// Writes scenario.yaml and its inputs, with the actions so far.
  void save_scenario(const std::filesystem::path& folder) const;
  /// Those of the run that no earlier call returned.
  std::vector<std::string> take_warnings();

 private:
  struct State;
  explicit Simulation(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

}  // namespace kilopost::api
