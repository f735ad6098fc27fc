#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <sstream>

#include "kilopost/output/hdf5.hpp"
#include "kilopost/output/reports.hpp"
#include "kilopost/parallel/machine.hpp"

namespace kilopost {
namespace {

using Command = Arguments::Command;

constexpr const char* tuning = "Tuning (none of these changes a result)";
constexpr const char* overview = R"(Examples:
  kilopost init papers/sag
  kilopost check sag.yaml
  kilopost run sag.yaml -o out/sag --set time.duration=2h
  kilopost report out/sag
  mpirun -n 64 kilopost run road.yaml -o out/road --checkpoint-every 30min --resume
  kilopost sweep study.yaml -o out/study

Ranks come from mpirun or srun. Results are the same bytes for any ranks, threads and --simd.
`kilopost COMMAND --help` lists a command's options.

Exit status: 0 done, 1 failed, 2 bad input, 75 stopped and ready for --resume.)";

constexpr const char* completion =
#include "completion.inc"
    ;

constexpr std::array<std::pair<std::string_view, const char*>, 5> python_commands = {
    {{"report", "Draw the page of a run, a sweep or a scaling study"},
     {"view", "Replay any stretch and time of a run, or save it as an animation"},
     {"demand", "Make a corridor and its demand from measured loops"},
     {"compare", "Score a run against measured loops"},
     {"calibrate", "Fit a scenario to measured loops"}}};

std::string version_text() {
  const BuildInfo build = build_info();
  return "kilopost " + build.version + "\ncommit " + build.commit + ", " + build.compiler + ", " +
         mpi_library() + (hdf5_available() ? ", with HDF5" : ", without HDF5");
}

CLI::App& add_command(CLI::App& app, Arguments& arguments, Command command, const char* name,
                      const char* description) {
  return *app.add_subcommand(name, description)->callback([&arguments, command] {
    arguments.command = command;
  });
}

template <class Target>
CLI::Option* add_count(CLI::App& command, const char* name, Target& target, int most,
                       const char* description) {
  return command.add_option(name, target, description)
      ->type_name("N")
      ->check(CLI::Range(1, most).description(""));
}

void add_input(CLI::App& command, Arguments& arguments, const char* name, const char* description) {
  command.add_option(name, arguments.input, description)->required()->type_name("");
  command
      .add_option("--set", arguments.overrides,
                  "Change one key, as in --set road.length=20km; may be repeated")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

void add_job_options(CLI::App& command, Arguments& arguments) {
  command.add_option("-o,--output", arguments.folder, "The folder for the results")
      ->required()
      ->type_name("DIR");
  CLI::Option* resume = command.add_flag(
      "--resume", arguments.resume, "Continue what is in DIR; start afresh if there is nothing");
  command.add_flag("--overwrite", arguments.overwrite, "Replace the results in DIR")
      ->excludes(resume);
  command
      .add_option("--max-walltime", arguments.max_walltime,
                  "Stop with status 75 by then, as in 50min or 12:00:00")
      ->type_name("WALLTIME");
  command.add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");

  constexpr int most = 1'000'000'000;
  add_count(command, "--threads", arguments.threads, 4096,
            "Threads per rank [OMP_NUM_THREADS, or the rank's share of the cores]")
      ->group(tuning);
  command.add_option("--simd", arguments.simd, "scalar, avx2 or avx512 [the widest available]")
      ->type_name("WIDTH")
      ->group(tuning);
  add_count(command, "--block-vehicles", arguments.block_vehicles, most,
            "The size that blocks of road aim for")
      ->group(tuning);
  add_count(command, "--exchange-every", arguments.exchange_every, most,
            "Steps between the blocks' exchanges of edge vehicles")
      ->group(tuning);
  add_count(command, "--balance-every", arguments.balance_every, most,
            "Steps between rebalancings, needed or not")
      ->group(tuning);
}

void add_init(CLI::App& app, Arguments& arguments) {
  CLI::App& init = add_command(app, arguments, Command::init, "init",
                               "Copy an example to start from, or list the examples");
  init.add_option("NAME", arguments.example, "The example")->type_name("");
  init.add_option("-o,--output", arguments.folder, "The folder for the copy [this one]")
      ->type_name("DIR");
}

void add_run(CLI::App& app, Arguments& arguments) {
  CLI::App& run = add_command(app, arguments, Command::run, "run", "Simulate one scenario");
  add_input(run, arguments, "SCENARIO", "The scenario file (YAML)");
  add_job_options(run, arguments);
  run.add_option("--checkpoint-every", arguments.checkpoint_every,
                 "Write a checkpoint this often, as in 30min, and at the end")
      ->type_name("WALLTIME");
  run.add_option("--stop-at", arguments.stop_at,
                 "Stop at a checkpoint at this simulated time, as in 6h")
      ->type_name("SIMTIME");
  run.add_flag("--use-all-ranks", arguments.use_all_ranks,
               "Split the road over all ranks and threads, even where fewer are faster")
      ->group(tuning);
  run.footer("SIGUSR1, SIGTERM and Ctrl-C stop the run at a checkpoint, with status 75.");
}

void add_sweep(CLI::App& app, Arguments& arguments) {
  CLI::App& sweep = add_command(app, arguments, Command::sweep, "sweep",
                                "Run every combination and replication of a study");
  add_input(sweep, arguments, "STUDY", "The study file (YAML)");
  add_job_options(sweep, arguments);
  sweep.add_option("--shard", arguments.shard, "Do part I of N, with I from 0 to N-1")
      ->type_name("I/N");
  add_count(sweep, "--ranks-per-run", arguments.ranks_per_run, 1'000'000,
            "Give each run N ranks with all their threads [one thread each]");
  sweep.add_flag("--keep-outputs", arguments.keep_outputs,
                 "Also write each run's own files, to DIR/runs/INDEX");
  sweep.footer(
      "SIGUSR1, SIGTERM and Ctrl-C stop the sweep with status 75. Finished runs are kept.");

  add_command(app, arguments, Command::merge, "merge", "Write a sweep's tables from its shards")
      .add_option("DIR", arguments.folder, "The folder of the sweep")
      ->required()
      ->type_name("");
}

void add_queries(CLI::App& app, Arguments& arguments) {
  CLI::App& check =
      add_command(app, arguments, Command::check, "check",
                  "Validate a scenario or study; show its partition, memory and disk");
  add_input(check, arguments, "FILE", "A scenario or a study");
  add_count(check, "--ranks", arguments.ranks, 1'000'000, "Plan for N ranks [those of this job]");
  add_command(app, arguments, Command::models, "models",
              "List the driver models, with parameters, units, defaults and sources")
      .add_option("NAME", arguments.model, "Show this model alone")
      ->type_name("");
  add_input(add_command(app, arguments, Command::road, "road",
                        "Print a scenario's lanes, ramps, closures, limits and grades as JSON"),
            arguments, "SCENARIO", "The scenario file (YAML)");
  add_command(app, arguments, Command::schema, "schema",
              "Print the JSON Schema of a scenario, for editors");
}

}  // namespace

Arguments parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  arguments.words.assign(argv, argv + argc);
  if (argc > 1 && std::ranges::any_of(python_commands,
                                      [&](const auto& each) { return each.first == argv[1]; })) {
    arguments.command = Command::python;
    return arguments;
  }
  CLI::App app("Kilopost simulates every vehicle on a highway, on one core or on a cluster.",
               "kilopost");
  app.footer(overview);
  app.set_version_flag("--version", version_text, "Print the version and how it was built");
  app.require_subcommand(0, 1);
  add_init(app, arguments);
  add_run(app, arguments);
  add_sweep(app, arguments);
  for (const auto& [name, description] : python_commands) {
    app.add_subcommand(std::string(name), description);
  }
  add_queries(app, arguments);
  const CLI::App* completes = app.add_subcommand(
      "completion", "Print completion for Bash and Zsh: source <(kilopost completion)");
  try {
    app.parse(argc, argv);
    if (completes->parsed()) {
      arguments.reply = completion;
    } else if (arguments.command == Command::reply) {
      arguments.reply = app.help();
      arguments.reply_status = exit_bad_input;
    }
  } catch (const CLI::ParseError& error) {
    std::ostringstream text;
    arguments.command = Command::reply;
    arguments.reply_status = app.exit(error, text, text) == 0 ? exit_done : exit_bad_input;
    arguments.reply = text.str();
  }
  return arguments;
}

}  // namespace kilopost
