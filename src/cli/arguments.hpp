// The command line, as typed.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace kilopost {

enum ExitStatus { exit_done = 0, exit_failed = 1, exit_bad_input = 2, exit_stopped = 75 };

struct Arguments {
  enum class Command { reply, run, sweep, merge, check, models, road, schema, init, python };
  Command command = Command::reply;
  std::string reply;  // help, the version or a complaint, in place of a command
  ExitStatus reply_status = exit_done;
  std::vector<std::string> words;

  std::string input;
  std::string folder;
  std::vector<std::string> overrides;
  bool resume = false;
  bool overwrite = false;
  bool quiet = false;
  std::optional<std::string> checkpoint_every;
  std::optional<std::string> max_walltime;
  std::optional<std::string> stop_at;

  std::optional<std::string> simd;
  std::optional<int> threads;
  bool use_all_ranks = false;
  std::int64_t block_vehicles = 0;
  std::int64_t exchange_every = 0;
  std::int64_t balance_every = 0;

  std::optional<std::string> shard;
  std::optional<int> ranks_per_run;
  bool keep_outputs = false;

  std::optional<int> ranks;
  std::optional<std::string> model;
  std::optional<std::string> example;
};

/// Prints nothing, since every rank calls it.
Arguments parse_arguments(int argc, const char* const* argv);

}  // namespace kilopost
