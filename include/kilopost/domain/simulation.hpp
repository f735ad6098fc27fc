// One run of a scenario over the ranks of a world. It reads and writes no files.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "kilopost/measure/observations.hpp"
#include "kilopost/measure/records.hpp"
#include "kilopost/measure/snapshot.hpp"
#include "kilopost/parallel/world.hpp"
#include "kilopost/scenario/scenario.hpp"
#include "kilopost/traffic/simd.hpp"

namespace kilopost {

/// None of these changes a result.
struct EngineOptions {
  Simd simd = supported_simd().back();
  int threads = 1;
  std::int64_t block_vehicles = 0;  // the size that blocks aim for; 0 chooses
  Step exchange_every = 0;          // steps between ghost exchanges; 0 chooses
  Step balance_every = 0;           // if set, redraw the cuts this often, needed or not
};

struct Domain {
  double from_m = 0;
  double to_m = 0;
  std::int64_t vehicles = 0;
  std::int64_t blocks = 0;
};

struct PhaseTime {
  std::string_view name;
  double seconds = 0;
};

/// What a run will take, worked out without placing a vehicle.
struct Needs {
  std::int64_t peak_vehicles = 0;  // an estimate where there is inflow
  std::int64_t bytes_per_vehicle = 0;
  std::int64_t memory_bytes = 0;  // of all ranks together
  std::int64_t cores = 1;         // more than these would gain nothing
};
Needs estimate_needs(const Scenario& scenario);
/// Every rank's at the start. A rank that the road cannot use has an empty one.
std::vector<Domain> plan_domains(const Scenario& scenario, int ranks);

/// The scenario must outlive the simulation. Calls are collective unless they say otherwise.
/// An action is carried out when the run goes on from its step, so a snapshot there is without it.
class Simulation {
 public:
  /// Starts at step 0, with the initial vehicles.
  Simulation(const Scenario& scenario, const World& world, const EngineOptions& options = {});
  /// Continues from a snapshot, whose rows may be split over the ranks anywhere, in order.
  Simulation(const Scenario& scenario, const World& world, const EngineOptions& options,
             Snapshot snapshot);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  ~Simulation();

  /// On return the recorder has every row that is complete by then.
  void advance_to(Step step, Recorder& recorder);
  [[nodiscard]] Snapshot snapshot() const;
  /// Closes the short last bins, records the final state if the scenario asks for it, and gives
  /// every rank the summary. The run cannot go on afterwards: take any snapshot first.
  Summary finish(Recorder& recorder);
  /// The same so far, with the counts of the detectors' whole periods.
  [[nodiscard]] Summary summary() const;
  /// The vehicle-steps of the whole road since step 0.
  [[nodiscard]] std::int64_t updates() const;

  // These three concern the calling rank and are not collective.
  [[nodiscard]] Step step() const;
  [[nodiscard]] Domain domain() const;
  [[nodiscard]] std::vector<PhaseTime> phases() const;

  // These two need a rank that has the whole road.
  /// From one kilopost up to another, by lane and then by position.
  [[nodiscard]] std::vector<VehicleState> vehicles(double from_m, double to_m) const;
  /// Of the road's start, then of the on-ramps, then of the off-ramps.
  [[nodiscard]] std::vector<QueueState> queues() const;

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

}  // namespace kilopost
