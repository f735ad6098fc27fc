#include "kilopost/api.hpp"
#include "kilopost/study/run.hpp"

namespace kilopost::api {
namespace {

class ProgressRelay final : public Observer {
 public:
  explicit ProgressRelay(const RunOptions& options) : options_(options) {}

  void progress(double fraction, const std::string& /*detail*/) override {
    if (options_.progress) options_.progress(fraction);
  }

 private:
  const RunOptions& options_;
};

}  // namespace

struct Scenario::State {
  LoadedScenario loaded;
};

std::string version() { return build_info().version; }

Scenario::Scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  try {
    state_ = std::make_shared<State>(State{load_scenario(file, overrides)});
  } catch (const kilopost::InputError& error) {
    throw InputError(error.what());
  }
}

const std::string& Scenario::yaml() const { return state_->loaded.resolved_yaml; }

const std::vector<std::string>& Scenario::warnings() const { return state_->loaded.warnings; }

Results Scenario::run(const std::filesystem::path& folder, const RunOptions& options) const {
  if (options.threads < 0) throw InputError("threads: must not be negative");
  const World alone;
  kilopost::RunOptions job;
  job.folder = folder;
  job.existing = options.overwrite ? Existing::overwrite : Existing::refuse;
  job.engine.threads = options.threads > 0 ? options.threads : default_threads(alone);
  ProgressRelay relay(options);
  try {
    run_scenario(state_->loaded, alone, job, relay);
  } catch (const kilopost::InputError& error) {
    throw InputError(error.what());
  }
  return Results(folder);
}

}  // namespace kilopost::api
