// A run from its first step in this job to its last, with the files that it writes on the way.
#pragma once

#include <fmt/format.h>

#include <algorithm>

#include "kilopost/output/csv.hpp"
#include "kilopost/output/files.hpp"
#include "pacer.hpp"
#include "rank_reports.hpp"
#include "run_folder.hpp"

namespace kilopost {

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
        checkpoint_step_(folder.resumes() && !folder.is_amended() ? simulation.step() : never),
        checkpoint_cost_s_(state_bytes / disk_bytes_per_s),
        from_s_(now_s()),
        earlier_updates_(simulation.updates()),
        begun_s_(wall_seconds()) {}

  RunResult run() {
    // The last checkpoint's input files have just been replaced.
    if (folder_.is_amended()) checkpoint();
    std::string stopped_by = step_until_stopped();
    return conclude(std::move(stopped_by), wall_seconds() - begun_s_);
  }

  /// For a caller that steps the simulation itself, and then calls `flush` and `conclude`.
  [[nodiscard]] Recorder& recorder() { return recorder_; }

  void flush() {
    const double begun_s = wall_seconds();
    recorder_.flush();
    warn_of_collisions();
    flushed_s_ = pacer_.elapsed_s();
    flush_total_s_ += wall_seconds() - begun_s;
  }

  /// Writes the closing files, or with a cause those from which the run resumes.
  RunResult conclude(std::string stopped_by, double loop_seconds) {
    RunResult result;
    result.stopped_by = std::move(stopped_by);
    Performance& performance = result.performance;
    performance.ranks_used = world_.size();
    performance.threads_used = options_.engine.threads;
    performance.from_s = from_s_;
    performance.setup_seconds = begun_s_ - options_.started_s;
    performance.loop_seconds = loop_seconds;
    performance.to_s = now_s();
    performance.updates = simulation_.updates() - earlier_updates_;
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
  static constexpr double flush_every_s = 5;
  /// A cautious rate, for guessing how long files will take before any has been timed.
  static constexpr double disk_bytes_per_s = 200e6;
  /// Larger spools wait for the end of the run, so that a job near its time limit stops promptly.
  static constexpr std::int64_t most_published_in_haste = 1'000'000'000;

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
  // When this job began to step.
  double from_s_;
  std::int64_t earlier_updates_;
  double begun_s_;
};

}  // namespace kilopost
