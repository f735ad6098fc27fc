#include "kilopost/study/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "crew.hpp"
#include "driver.hpp"
#include "kilopost/output/disk_estimate.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "pacer.hpp"
#include "run_folder.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

std::unique_ptr<Simulation> start_simulation(const Scenario& scenario, const World& world,
                                             const EngineOptions& engine,
                                             std::optional<Snapshot> snapshot) {
  if (!snapshot) return std::make_unique<Simulation>(scenario, world, engine);
  return std::make_unique<Simulation>(scenario, world, engine, std::move(*snapshot));
}

RunResult run_on_crew(const LoadedScenario& loaded, const World& world, const RunOptions& options,
                      const Needs& needs, Provenance provenance, Observer& listener) {
  const Scenario& scenario = loaded.scenario;
  RunFolder folder(loaded, world, options, std::move(provenance), listener);
  if (world.is_root()) {
    const auto bytes = static_cast<double>(estimate_disk_bytes(scenario, needs.peak_vehicles));
    std::error_code unknown;
    const auto free = static_cast<double>(fs::space(options.folder, unknown).available);
    if (bytes > free && !folder.resumes()) {
      listener.warn(fmt::format("the results may take about {}, and the disk has {} free",
                                bytes_text(bytes), bytes_text(free)));
    }
  }
  const auto simulation = start_simulation(scenario, world, options.engine, folder.take_snapshot());
  folder.open();
  // More ranks write faster, but they share one file system.
  const double state_bytes = static_cast<double>(needs.memory_bytes) / std::sqrt(world.size());
  return Driver(scenario, world, options, listener, folder, *simulation, state_bytes).run();
}

}  // namespace

int require_possible(const Scenario& scenario, const World& world, const RunOptions& options,
                     const Needs& needs) {
  const std::int64_t memory = memory_share_bytes(world);
  const bool checkpoints = options.checkpoint_every_s || options.max_walltime_s ||
                           options.stop_at || options.existing == Existing::resume;
  const std::int64_t bytes = needs.memory_bytes * (checkpoints ? copies_with_checkpoint : 1);
  refuse_together(world, [&] {
    if (!options.folder.empty()) require_writable(scenario);
    require_memory(bytes, memory, world.size());
    if (checkpoints && !hdf5_available()) {
      throw InputError("checkpoints need HDF5, which this build leaves out (KILOPOST_HDF5=OFF)");
    }
  });
  std::array fewest{bytes / memory + 1};
  world.max(fewest);
  return static_cast<int>(fewest[0]);
}

RunResult run_scenario(const LoadedScenario& loaded, const World& world, const RunOptions& options,
                       Observer& observer) {
  Observer silent;
  Observer& listener = world.is_root() ? observer : silent;
  const Needs needs = estimate_needs(loaded.scenario);
  const int least_ranks = require_possible(loaded.scenario, world, options, needs);
  const Crew crew(world, needs, least_ranks, options, listener);
  return crew.carry_out([&](const World& ranks, const RunOptions& own) {
    return run_on_crew(loaded, ranks, own, needs, provenance_of(world, options), listener);
  });
}

std::optional<Summary> summarise_scenario(const Scenario& scenario, const World& world,
                                          const EngineOptions& engine,
                                          const std::function<bool()>& stop_requested) {
  Simulation simulation(scenario, world, engine);
  Recorder discard;
  Pacer pacer(world, wall_seconds());
  while (simulation.step() < scenario.time.duration) {
    if (pacer.agree(stop_requested())) return std::nullopt;
    pacer.advance(simulation, scenario.time.duration, discard);
  }
  return simulation.finish(discard);
}

}  // namespace kilopost
