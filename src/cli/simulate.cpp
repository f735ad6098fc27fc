// `kilopost run`, `sweep` and `merge`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <atomic>
#include <charconv>
#include <csignal>

#include "commands.hpp"
#include "kilopost/scenario/describe.hpp"
#include "kilopost/study/merge.hpp"
#include "kilopost/study/run.hpp"
#include "kilopost/study/sweep.hpp"
#include "run_tables.hpp"

namespace kilopost {
namespace {

std::atomic<bool> stop_signalled = false;
static_assert(std::atomic<bool>::is_always_lock_free, "a signal handler sets it");

Simd simd_named(const std::string& name) {
  std::vector<std::string_view> names;
  for (const Simd simd : supported_simd()) {
    if (name_of(simd) == name) return simd;
    names.push_back(name_of(simd));
  }
  throw InputError(fmt::format("--simd: `{}` is not available; this processor has {}", name,
                               fmt::join(names, ", ")));
}

Shard shard_named(const std::string& text) {
  const auto reads_as = [](std::string_view digits, std::size_t& number) {
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    return error == std::errc() && end == digits.data() + digits.size();
  };
  const std::size_t slash = text.find('/');
  Shard shard;
  if (slash == std::string::npos || !reads_as(text.substr(0, slash), shard.index) ||
      !reads_as(text.substr(slash + 1), shard.count) || shard.index >= shard.count ||
      shard.count > 1'000'000) {
    throw InputError(fmt::format(
        "--shard: `{}` is not I/N with I from 0 to N-1 (four shards are 0/4, 1/4, 2/4 and 3/4)",
        text));
  }
  return shard;
}

/// Collective.
void read_job_options(const Invocation& call, JobOptions& options) {
  const Arguments& arguments = call.arguments;
  options.folder = arguments.folder;
  if (arguments.resume) options.existing = Existing::resume;
  if (arguments.overwrite) options.existing = Existing::overwrite;
  options.engine.threads = arguments.threads ? *arguments.threads : default_threads(call.world);
  options.engine.block_vehicles = arguments.block_vehicles;
  options.engine.exchange_every = arguments.exchange_every;
  options.engine.balance_every = arguments.balance_every;
  options.stop_requested = [] { return stop_signalled.load(); };
  options.started_s = call.started_s;
  options.command_line = arguments.words;
  refuse_together(call.world, [&] {
    if (arguments.simd) options.engine.simd = simd_named(*arguments.simd);
    if (arguments.max_walltime) {
      options.max_walltime_s = parse_wall_time(*arguments.max_walltime, "--max-walltime");
    }
  });
}

void announce(const Invocation& call, const EngineOptions& engine, const std::string& work) {
  if (!call.world.is_root()) return;
  call.console.note(fmt::format("{}: {} on {} x {}, {}", call.arguments.input, work,
                                counted(call.world.size(), "rank"),
                                counted(engine.threads, "thread"), name_of(engine.simd)));
  if (const int cores = bound_cores(); cores < engine.threads) {
    call.console.warn(
        fmt::format("{} threads are asked for, but the rank may use only {}; give it more with "
                    "`srun --cpus-per-task={}` or `mpirun --map-by slot:PE={}`",
                    engine.threads, counted(cores, "core"), engine.threads, engine.threads));
  }
}

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGUSR1, SIGTERM, SIGINT}) {
    struct sigaction action = {};
    action.sa_handler = [](int /*number*/) { stop_signalled = true; };
    action.sa_flags = static_cast<int>(SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0));
    sigaction(number, &action, nullptr);
  }
}

ExitStatus run_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  RunOptions options;
  read_job_options(call, options);
  options.use_all_ranks = arguments.use_all_ranks;
  LoadedScenario loaded;
  const Time& time = loaded.scenario.time;
  refuse_together(call.world, [&] {
    loaded = load_scenario(arguments.input, arguments.overrides);
    if (const auto& every = arguments.checkpoint_every) {
      options.checkpoint_every_s = parse_wall_time(*every, "--checkpoint-every");
    }
    if (arguments.stop_at) {
      options.stop_at = parse_simulated_time(*arguments.stop_at, time, "--stop-at");
    }
  });
  require_same_job(call.world, arguments.folder + loaded.resolved_yaml);
  call.warn(loaded.warnings);
  announce(call, options.engine, duration_text(static_cast<double>(time.duration) * time.step));

  const RunResult result = run_scenario(loaded, call.world, options, call.console);
  if (call.world.is_root()) {
    call.console.note(
        result.summary ? "finished; the results are in " + arguments.folder
                       : fmt::format("stopped by {} at a checkpoint at {}; continue with --resume",
                                     result.stopped_by, duration_text(result.performance.to_s)));
  }
  if (!arguments.quiet) {
    const std::optional<Summary>& summary = result.summary;
    call.print((summary ? '\n' + finding(*summary) + '\n' + headline_tables(*summary) : "") + '\n' +
               phase_table(result.performance));
  }
  return result.stopped_by.empty() ? exit_done : exit_stopped;
}

ExitStatus sweep_command(const Invocation& call) {
  const Arguments& arguments = call.arguments;
  SweepOptions options;
  read_job_options(call, options);
  options.ranks_per_run = arguments.ranks_per_run;
  options.keep_outputs = arguments.keep_outputs;
  std::optional<Study> study;
  refuse_together(call.world, [&] {
    if (arguments.shard) options.shard = shard_named(*arguments.shard);
    study.emplace(arguments.input, arguments.overrides);
  });
  require_same_job(call.world, arguments.folder + arguments.shard.value_or("") +
                                   study->resolved_yaml() + study->scenario_yaml());
  call.warn(study->warnings());
  announce(call, options.engine,
           counted(static_cast<std::int64_t>(study->combinations()), "combination") + " x " +
               counted(static_cast<std::int64_t>(study->replications()), "replication"));

  const SweepEnd end = run_sweep(*study, call.world, options, call.console);
  if (end == SweepEnd::stopped) return exit_stopped;
  return end == SweepEnd::finished ? exit_done : exit_failed;
}

ExitStatus merge_command(const Invocation& call) {
  const std::string& folder = call.arguments.folder;
  MergeResult merged;
  refuse_together(call.world, [&] {
    if (call.world.is_root()) merged = merge_sweep(folder);
  });
  if (!call.world.is_root()) return exit_done;
  if (merged.missing > 0) {
    call.console.error(
        fmt::format("{}: {} of {} runs have not finished, starting with run {}; "
                    "`kilopost sweep --resume` does those that are left",
                    folder, merged.missing, merged.runs, merged.first_missing));
    return exit_failed;
  }
  for (const std::string& failure : merged.failures) call.console.warn(failure);
  call.console.note(
      fmt::format("merged {} runs into runs.csv and results.csv in {}", merged.runs, folder));
  return merged.failures.empty() ? exit_done : exit_failed;
}

}  // namespace kilopost
