// Starts the ranks, runs one command, and turns its failures into a message and an exit status.
#include <fmt/format.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdio>
#include <new>
#include <system_error>
#include <thread>

#include "commands.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/output/road_json.hpp"
#include "kilopost/parallel/session.hpp"
#include "kilopost/scenario/describe.hpp"

namespace kilopost {
namespace {

using Command = Arguments::Command;

ExitStatus road_command(const Invocation& call) {
  refuse_together(call.world, [&] {
    call.print(road_json(load_scenario(call.arguments.input, call.arguments.overrides).scenario));
  });
  return exit_done;
}

ExitStatus dispatch(const Invocation& call) {
  switch (call.arguments.command) {
    case Command::run:
      return run_command(call);
    case Command::sweep:
      return sweep_command(call);
    case Command::merge:
      return merge_command(call);
    case Command::check:
      return check_command(call);
    case Command::models:
      return models_command(call);
    case Command::init:
      return init_command(call);
    case Command::road:
      return road_command(call);
    case Command::schema:
      call.print(scenario_schema());
      return exit_done;
    case Command::python:
      run_python_command(call.arguments);
    case Command::reply:
      break;
  }
  if (call.arguments.reply_status != exit_done) throw Refusal(call.arguments.reply);
  call.print(call.arguments.reply);
  return exit_done;
}

/// Each task of such a launch would do the whole job, in the same folder.
ExitStatus refuse_mismatch(const Launch& launch, Console& console) {
  if (launch.rank == 0 && !mpi_available()) {
    console.error(fmt::format(
        "the launcher started {} tasks, but this build has no MPI, and uses the cores of one "
        "machine without a launcher; for ranks, build Kilopost from its source with `jobs/run.sh` "
        "or `cmake -B build` (docs/install.md)",
        launch.tasks));
  } else if (launch.rank == 0) {
    console.error(fmt::format(
        "the launcher started {} tasks, but {} did not join them into one job; use that library's "
        "own mpirun, or srun with --mpi=pmix for Open MPI and --mpi=pmi2 for MPICH",
        launch.tasks, mpi_library()));
  } else {
    std::this_thread::sleep_for(std::chrono::seconds(1));  // the first task to end ends them all
  }
  return exit_bad_input;
}

/// For what may have happened on this rank alone, while the others wait for it.
[[noreturn]] void end_job(const Session& session, Console& console, const std::string& cause,
                          ExitStatus status) {
  const World& world = session.world();
  const std::string rank = world.size() > 1 ? " on rank " + std::to_string(world.rank()) : "";
  console.error("kilopost failed" + rank + ": " + cause);
  session.abort(status);
}

}  // namespace

void Invocation::warn(const std::vector<std::string>& warnings) const {
  if (!world.is_root()) return;
  for (const std::string& warning : warnings) console.warn(warning);
}

void Invocation::print(const std::string& text) const {
  if (!world.is_root()) return;
  console.erase_bar();
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

}  // namespace kilopost

int main(int argc, char** argv) {
  using namespace kilopost;
  const double started_s = wall_seconds();
  const Arguments arguments = parse_arguments(argc, argv);
  const bool can_resume = arguments.command == Command::sweep ||
                          (arguments.command == Command::run && hdf5_available());
  if (can_resume) catch_stop_signals();
  std::signal(SIGXFSZ, SIG_IGN);  // so that the write fails, and the message names the file

  // The other commands need no MPI, and so work whatever a launcher has left in the environment.
  const Launch launch = find_launch();
  const bool joins = arguments.command == Command::run || arguments.command == Command::sweep;
  const int tasks = launch.inherited ? 1 : std::max(launch.tasks, 1);
  if (!joins && tasks > 1 && launch.rank > 0) return exit_done;

  const Session session(joins ? launch : Launch());
  Console console(arguments.quiet);
  if (joins && session.world().size() < launch.tasks) return refuse_mismatch(launch, console);
  try {
    return dispatch(
        {arguments, session.world(), console, started_s, std::max(tasks, session.world().size())});
  } catch (const Refusal& refusal) {
    if (session.world().is_root()) console.error(refusal.what());
    return exit_bad_input;
  } catch (const InputError& error) {
    end_job(session, console, error.what(), exit_bad_input);
  } catch (const std::bad_alloc&) {
    end_job(session, console, "out of memory", exit_failed);
  } catch (const std::exception& error) {
    end_job(session, console, error.what(), exit_failed);
  }
}
