// Starts the ranks, runs one command, and turns its failures into a message and an exit status.
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <new>
#include <system_error>

#include "commands.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/parallel/session.hpp"
#include "kilopost/scenario/describe.hpp"

namespace kilopost {
namespace {

using Command = Arguments::Command;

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
    case Command::schema:
      call.print(scenario_schema());
      return exit_done;
    case Command::reply:
      break;
  }
  if (call.arguments.reply_status != exit_done) throw Refusal(call.arguments.reply);
  call.print(call.arguments.reply);
  return exit_done;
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

  const Session session;
  Console console(arguments.quiet);
  try {
    return dispatch({arguments, session.world(), console, started_s});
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
