// A run on one rank that its caller advances, reads and acts on.
#pragma once

#include <memory>
#include <span>

#include "kilopost/scenario/editor.hpp"
#include "kilopost/study/run.hpp"

namespace kilopost {

/// A call that throws InputError has changed nothing.
class LiveRun {
 public:
  /// With no folder in the options it writes nothing.
  LiveRun(const ScenarioEditor& scenario, RunOptions options);
  /// Goes on from where the other is, without files.
  LiveRun(const LiveRun& other);
  LiveRun& operator=(const LiveRun&) = delete;
  ~LiveRun();

  /// As it was loaded, with the actions so far.
  [[nodiscard]] const Scenario& scenario() const { return editor_.loaded().scenario; }
  [[nodiscard]] const Simulation& simulation() const { return *simulation_; }
  [[nodiscard]] bool finished() const { return simulation_->step() >= scenario().time.duration; }

  /// At most to the end, where it closes. `between` is called a few times a second, and may throw.
  void advance(Step steps, const std::function<void()>& between);
  /// Completes the files. An unfinished run leaves a checkpoint. It can still be read.
  void close();

  /// Of its last whole period, and without values before that has ended.
  [[nodiscard]] DetectorRow detector(const std::string& name, int lane) const;
  /// Of a ramp, or of the road's `start`.
  [[nodiscard]] QueueState queue(const std::string& name) const;
  [[nodiscard]] Summary totals() const { return summary_ ? *summary_ : simulation_->summary(); }
  /// Of the whole road, until the next step.
  const std::vector<VehicleState>& vehicles();

  // A loop that advances and then acts may do so once more at the end, to no effect.

  /// Takes `KEY=VALUE`.
  void set(const std::string& assignment);
  /// Whatever their steps, they are given now.
  void order(std::vector<Order> orders);

  /// Writes scenario.yaml and its inputs, which repeat the run so far, to a folder without any.
  void save_scenario(const std::filesystem::path& folder) const;
  /// Those that no earlier call returned.
  std::vector<std::string> take_warnings();

 private:
  struct Files;
  struct Readings;

  void require_open() const;
  [[nodiscard]] Inputs inputs() const;

  ScenarioEditor editor_;
  RunOptions options_;
  World alone_;
  std::unique_ptr<Readings> readings_;
  std::unique_ptr<Simulation> simulation_;
  std::unique_ptr<Files> files_;  // null without a folder, and once closed
  std::optional<std::vector<VehicleState>> vehicles_;
  std::optional<Summary> summary_;
  double loop_seconds_ = 0;
  bool closed_ = false;
};

}  // namespace kilopost
