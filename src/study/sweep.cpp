#include "kilopost/study/sweep.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <thread>
#include <utility>

#include "dispatcher.hpp"
#include "kilopost/output/disk_estimate.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/study/run.hpp"
#include "sweep_folder.hpp"

namespace kilopost {
namespace {

/// One thread's part in the runs that its crew, a world of one or more ranks, is given.
class Worker {
 public:
  Worker(const Study& study, const SweepOptions& options, World crew, Dispatcher& dispatcher)
      : study_(study), options_(options), crew_(std::move(crew)), dispatcher_(dispatcher) {}

  void work() {
    std::optional<RunRecord> record;
    for (bool first = true;; first = false) {
      std::optional<std::size_t> next;
      if (crew_.is_root()) {
        next = first || record ? dispatcher_.exchange(record ? encode_record(*record) : "")
                               : dispatcher_.abandon();
      }
      const std::string order = broadcast(crew_, next ? std::to_string(*next) : "");
      if (order.empty()) return;
      record = attempt(std::stoul(order));
    }
  }

 private:
  /// Nothing if the sweep was stopped.
  std::optional<RunRecord> attempt(std::size_t run) {
    RunRecord record;
    record.run = run;
    for (VariedValue& value : study_.values(run / study_.replications())) {
      record.values.push_back(std::move(value.text));
    }
    try {
      const std::optional<Summary> summary = simulate(record);
      if (!summary) return std::nullopt;
      for (const SummaryNumber& number : *summary) {
        record.numbers.push_back({fmt::format("{}", fmt::join(number.path, ".")), number.value});
      }
    } catch (const Refusal& refusal) {
      record.failure = refusal.what();
    } catch (const std::exception& error) {
      record.failure = error.what();
      // The rest of the crew may be waiting for this rank, and only ending the job frees them.
      if (crew_.size() > 1) {
        throw std::runtime_error(describe_failure(shape_of(study_, options_.keep_outputs), record));
      }
    }
    return record;
  }

  std::optional<Summary> simulate(RunRecord& record) {
    const std::size_t combination = record.run / study_.replications();
    const std::size_t replication = record.run % study_.replications();
    RunOptions run;
    run.engine = options_.engine;
    run.use_all_ranks = true;  // the crew is as large as was asked
    if (!options_.ranks_per_run) run.engine.threads = 1;
    run.stop_requested = [&] { return dispatcher_.stopping(); };
    if (!options_.keep_outputs) {
      Scenario scenario = study_.scenario(combination, replication);
      record.seed = scenario.seed;
      const Output asked = std::exchange(scenario.output, {});
      scenario.output.energy = asked.energy;  // the summary has these two
      scenario.output.travel_times = asked.travel_times;
      return summarise_scenario(scenario, crew_, run.engine, run.stop_requested);
    }
    const LoadedScenario loaded = study_.loaded(combination, replication);
    record.seed = loaded.scenario.seed;
    run.folder = options_.folder / file_name::kept_runs / std::to_string(record.run);
    run.existing = Existing::overwrite;
    run.command_line = options_.command_line;
    run.checkpoint_when_stopped = false;
    Observer silent;
    return run_scenario(loaded, crew_, run, silent).summary;
  }

  const Study& study_;
  const SweepOptions& options_;
  World crew_;
  Dispatcher& dispatcher_;
};

/// How many runs this rank has under way at once. Collective.
int runs_at_once(const Study& study, const World& world, const SweepOptions& options,
                 Observer& observer) {
  const int ranks = options.ranks_per_run.value_or(1);
  if (world.size() % ranks != 0) {
    throw Refusal(fmt::format("--ranks-per-run: {} does not divide the job's {} rank(s)", ranks,
                              world.size()));
  }
  const std::int64_t needed = study_needs(study, world).memory_bytes;
  const std::int64_t available = memory_share_bytes(world);
  refuse_together(world, [&] {
    require_memory(needed, available, ranks);
    // Asking also starts HDF5, which the main thread has to do.
    if (!options.keep_outputs || hdf5_available()) return;
    for (std::size_t i = 0; i < study.combinations(); ++i) require_writable(study.scenario(i));
  });
  if (options.ranks_per_run) return 1;
  const std::int64_t that_fit = available / std::max<std::int64_t>(needed, 1);
  if (that_fit >= options.engine.threads) return options.engine.threads;
  observer.warn(
      fmt::format("a rank has memory for only {} run(s) at once; --ranks-per-run 1 "
                  "would give each run all of its threads",
                  that_fit));
  return static_cast<int>(that_fit);
}

void work_on_threads(const Study& study, const SweepOptions& options, int count,
                     Dispatcher& dispatcher) {
  std::vector<std::thread> threads;
  try {
    for (int i = 0; i < count; ++i) {
      threads.emplace_back([&] {
        unbind_thread();
        Worker(study, options, World(), dispatcher).work();
      });
    }
    dispatcher.serve_to_the_end();
  } catch (...) {
    dispatcher.dismiss_all();
    for (std::thread& thread : threads) thread.join();
    throw;
  }
  for (std::thread& thread : threads) thread.join();
}

}  // namespace

StudyNeeds study_needs(const Study& study, const World& world) {
  std::array<std::int64_t, 3> most = {};
  for (std::size_t i = world.rank(); i < study.combinations(); i += world.size()) {
    const Scenario scenario = study.scenario(i);
    const Needs needs = estimate_needs(scenario);
    most = {std::max(most[0], needs.peak_vehicles), std::max(most[1], needs.memory_bytes),
            std::max(most[2], estimate_disk_bytes(scenario, needs.peak_vehicles))};
  }
  world.max(most);
  return {most[0], most[1], most[2]};
}

SweepEnd run_sweep(const Study& study, const World& world, const SweepOptions& options,
                   Observer& observer) {
  if (options.shard.count > 1 && options.existing == Existing::overwrite) {
    throw Refusal("--overwrite with --shard would remove the other shards' runs; use a new folder");
  }
  Observer silent;
  const int at_once = runs_at_once(study, world, options, world.is_root() ? observer : silent);
  std::optional<SweepFolder> folder;
  Dispatcher::Plan plan;
  refuse_together(world, [&] {
    if (!world.is_root()) return;
    plan.runs = folder.emplace(study, world, options, observer).runs_to_do();
    plan.take_report = [&](const std::string& line) { folder->take_report(line); };
  });

  const auto stop_requested = [&] {
    const auto& limit_s = options.max_walltime_s;
    return options.stop_requested() || (limit_s && wall_seconds() - options.started_s >= *limit_s);
  };
  const World crew =
      options.ranks_per_run ? split(world, world.rank() / *options.ranks_per_run) : World();
  Dispatcher dispatcher(world, crew.is_root() ? at_once : 0, std::move(plan), stop_requested);
  if (options.ranks_per_run) {
    Worker(study, options, crew, dispatcher).work();
    dispatcher.serve_to_the_end();
  } else {
    work_on_threads(study, options, at_once, dispatcher);
  }

  std::array<std::int64_t, 1> end = {folder ? static_cast<std::int64_t>(folder->close()) : 0};
  world.max(end);
  return static_cast<SweepEnd>(end[0]);
}

}  // namespace kilopost
