#include "kilopost/study/run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "crew.hpp"
#include "kilopost/output/csv.hpp"
#include "kilopost/output/disk_estimate.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "pacer.hpp"
#include "rank_reports.hpp"
#include "run_folder.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr double flush_every_s = 5;
/// A cautious rate, for guessing how long files will take before any has been timed.
constexpr double disk_bytes_per_s = 200e6;
/// Larger spools wait for the end of the run, so that a job near its time limit stops promptly.
constexpr std::int64_t most_published_in_haste = 1'000'000'000;

/// Returns the fewest ranks that have the memory for it.
int require_possible(const Scenario& scenario, const World& world, const RunOptions& options,
                     const Needs& needs) {
  const std::int64_t memory = memory_share_bytes(world);
  const bool checkpoints = options.checkpoint_every_s || options.max_walltime_s ||
                           options.stop_at || options.existing == Existing::resume;
  const std::int64_t bytes = needs.memory_bytes * (checkpoints ? copies_with_checkpoint : 1);
  refuse_together(world, [&] {
    require_writable(scenario);
    require_memory(bytes, memory, world.size());
    if (checkpoints && !hdf5_available()) {
      throw InputError("checkpoints need HDF5, which this build leaves out (KILOPOST_HDF5=OFF)");
    }
  });
  std::array fewest{bytes / memory + 1};
  world.max(fewest);
  return static_cast<int>(fewest[0]);
}

std::unique_ptr<Simulation> start_simulation(const Scenario& scenario, const World& world,
                                             const EngineOptions& engine,
                                             std::optional<Snapshot> snapshot) {
  if (!snapshot) return std::make_unique<Simulation>(scenario, world, engine);
  return std::make_unique<Simulation>(scenario, world, engine, std::move(*snapshot));
}

/// A run from its first step in this job to its last.
class Driver {
 public:
  Driver(const Scenario& scenario, const World& world, const RunOptions& options,
         Observer& observer, const RunFolder& folder, Simulation& simulation, double state_bytes)
      : scenario_(scenario),
        world_(world),
        options_(options),
        observer_(observer),
        folder_(folder),
        simulation_(simulation),
        recorder_(scenario, world, options.folder, folder.context().marks),
        pacer_(world, options.started_s,
               std::min(Pacer::usual_chunk_s, options.checkpoint_every_s.value_or(1))),
        checkpoint_step_(folder.resumes() ? simulation.step() : never),
        checkpoint_cost_s_(state_bytes / disk_bytes_per_s) {}

  RunResult run() {
    RunResult result;
    Performance& performance = result.performance;
    performance.ranks_used = world_.size();
    performance.threads_used = options_.engine.threads;
    performance.from_s = now_s();
    const std::int64_t earlier_updates = simulation_.updates();
    const double begun_s = wall_seconds();
    performance.setup_seconds = begun_s - options_.started_s;
    result.stopped_by = step_until_stopped();
    performance.loop_seconds = wall_seconds() - begun_s;
    performance.to_s = now_s();
    performance.updates = simulation_.updates() - earlier_updates;
    performance.phases = spread_over_ranks(world_, phases());
    const Domain domain = simulation_.domain();

    if (result.stopped_by.empty()) {
      result.summary = finish();
    } else {
      stop();
    }
    performance.domains = gather_ranks(world_, domain);
    const double end_m = scenario_.road.end();
    if (world_.is_root()) performance.domains.resize(folder_.job_ranks(), {end_m, end_m});
    performance.total_seconds = wall_seconds() - options_.started_s;
    folder_.record(result.summary ? "finished" : "stopped", performance);
    // Written last, so that a folder with a summary is complete.
    if (result.summary && world_.is_root()) {
      write_atomically(options_.folder / file_name::summary, summary_json(*result.summary));
    }
    return result;
  }

 private:
  [[nodiscard]] double now_s() const {
    return static_cast<double>(simulation_.step()) * scenario_.time.step;
  }

  /// Returns what stopped the run, or nothing if it reached its end.
  std::string step_until_stopped() {
    const Step last = std::min(scenario_.time.duration, options_.stop_at.value_or(never));
    pacer_.agree(false);
    checkpointed_s_ = flushed_s_ = pacer_.elapsed_s();
    report_progress();
    std::string stopped_by;
    while (simulation_.step() < last && stopped_by.empty()) {
      pacer_.advance(simulation_, last, recorder_);
      const bool signalled = pacer_.agree(options_.stop_requested());
      report_progress();
      if (signalled) {
        stopped_by = "a signal";
      } else if (out_of_time()) {
        stopped_by = "--max-walltime";
      } else if (simulation_.step() < last) {
        do_periodic_work();
      }
    }
    flush();
    if (simulation_.step() >= scenario_.time.duration) return {};
    return stopped_by.empty() ? "--stop-at" : stopped_by;
  }

  [[nodiscard]] bool out_of_time() const {
    if (!options_.max_walltime_s) return false;
    const auto published = std::min(recorder_.spooled_bytes(), most_published_in_haste);
    const double still_needed_s = pacer_.next_chunk_s() + checkpoint_cost_s_ +
                                  static_cast<double>(published) / disk_bytes_per_s;
    return pacer_.elapsed_s() + 1.5 * still_needed_s >= *options_.max_walltime_s;
  }

  void do_periodic_work() {
    const auto& every_s = options_.checkpoint_every_s;
    if (every_s && pacer_.elapsed_s() - checkpointed_s_ >= *every_s) checkpoint();
    if (pacer_.elapsed_s() - flushed_s_ >= flush_every_s) flush();
  }

  void report_progress() {
    const auto duration = static_cast<double>(std::max<Step>(1, scenario_.time.duration));
    observer_.progress(static_cast<double>(simulation_.step()) / duration,
                       fmt::format("{} of {}", duration_text(now_s()),
                                   duration_text(duration * scenario_.time.step)));
  }

  void flush() {
    const double begun_s = wall_seconds();
    recorder_.flush();
    warn_of_collisions();
    flushed_s_ = pacer_.elapsed_s();
    flush_total_s_ += wall_seconds() - begun_s;
  }

  void warn_of_collisions() {
    for (const CollisionRow& row : recorder_.new_collisions()) {
      observer_.warn(fmt::format("collision at {} s, at {:.1f} m in lane {} (see {})",
                                 to_millionths(row.time_s), row.position_m, row.lane,
                                 file_name::collisions));
    }
  }

  void checkpoint() {
    if (checkpoint_step_ == simulation_.step()) return;
    const double begun_s = wall_seconds();
    const Snapshot snapshot = simulation_.snapshot();
    RunContext context = folder_.context();
    context.marks = recorder_.sync();
    save_checkpoint(world_, options_.folder, snapshot, context);
    checkpoint_step_ = snapshot.step;
    checkpoint_total_s_ += wall_seconds() - begun_s;

    const double before_s = pacer_.elapsed_s();
    pacer_.agree(false);
    checkpointed_s_ = pacer_.elapsed_s();
    checkpoint_cost_s_ = checkpointed_s_ - before_s;
  }

  void stop() {
    if (options_.checkpoint_when_stopped) checkpoint();
    recorder_.close();
    const bool unhurried = simulation_.step() >= options_.stop_at.value_or(never);
    if (unhurried || recorder_.spooled_bytes() <= most_published_in_haste) recorder_.publish();
  }

  Summary finish() {
    // A run that keeps checkpoints gets one at its end, from which it can be made longer.
    if (options_.checkpoint_every_s || options_.max_walltime_s || options_.stop_at ||
        folder_.resumes()) {
      checkpoint();
    }
    Summary summary = simulation_.finish(recorder_);
    warn_of_collisions();
    recorder_.close();
    recorder_.publish();
    recorder_.finish();
    return summary;
  }

  [[nodiscard]] std::vector<PhaseTime> phases() const {
    std::vector<PhaseTime> phases = simulation_.phases();
    const auto add = [&](std::string_view name, double seconds) {
      const auto phase = std::ranges::find(phases, name, &PhaseTime::name);
      (phase == phases.end() ? phases.emplace_back(PhaseTime{name}) : *phase).seconds += seconds;
    };
    add("reporting", flush_total_s_);
    add("checkpoint", checkpoint_total_s_);
    return phases;
  }

  const Scenario& scenario_;
  const World& world_;
  const RunOptions& options_;
  Observer& observer_;
  const RunFolder& folder_;
  Simulation& simulation_;
  FileRecorder recorder_;
  Pacer pacer_;
  Step checkpoint_step_;
  // By the pacer's clock, and so the same on every rank.
  double checkpoint_cost_s_;
  double checkpointed_s_ = 0;
  double flushed_s_ = 0;
  // By this rank's own.
  double flush_total_s_ = 0;
  double checkpoint_total_s_ = 0;
};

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
