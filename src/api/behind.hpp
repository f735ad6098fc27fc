// What the API's classes share.
#pragma once

#include "kilopost/api.hpp"
#include "kilopost/scenario/editor.hpp"
#include "kilopost/study/run.hpp"

namespace kilopost::api {

struct Scenario::State {
  ScenarioEditor editor;
};

/// Returns what `call` does, and throws the API's InputError in the place of the engine's.
auto translated(auto call) {
  try {
    return call();
  } catch (const kilopost::InputError& error) {
    throw InputError(error.what());
  }
}

inline kilopost::RunOptions job_of(const std::filesystem::path& folder, const RunOptions& options) {
  if (options.threads < 0) throw InputError("threads: must not be negative");
  kilopost::RunOptions job;
  job.folder = folder;
  job.existing = options.overwrite ? Existing::overwrite : Existing::refuse;
  job.engine.threads = options.threads > 0 ? options.threads : default_threads(World());
  return job;
}

}  // namespace kilopost::api
