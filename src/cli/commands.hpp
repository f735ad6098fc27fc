// The commands. Every rank calls them, and the root alone prints.
#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"
#include "console.hpp"

namespace kilopost {

struct Invocation {
  const Arguments& arguments;
  const World& world;
  Console& console;
  double started_s = 0;
  int tasks = 1;  // that the launcher started; only `run` and `sweep` join them in the world

  /// To standard output, on the root.
  void print(const std::string& text) const;
  /// To the console, on the root.
  void warn(const std::vector<std::string>& warnings) const;
};

ExitStatus run_command(const Invocation& call);
ExitStatus sweep_command(const Invocation& call);
ExitStatus merge_command(const Invocation& call);
ExitStatus check_command(const Invocation& call);
ExitStatus models_command(const Invocation& call);
ExitStatus init_command(const Invocation& call);

/// From now on SIGUSR1, SIGTERM and SIGINT ask the job to stop. A second SIGINT ends it at once.
void catch_stop_signals();

/// Becomes `kilopost-NAME` of the Python package. Throws std::runtime_error if there is none.
[[noreturn]] void run_python_command(const Arguments& arguments);

}  // namespace kilopost
