#include "behind.hpp"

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

std::string version() { return build_info().version; }

Scenario::Scenario(const std::filesystem::path& file, const std::vector<std::string>& overrides)
    : state_(translated([&] {
        return std::shared_ptr<State>(new State{{file, overrides}});
      })) {}

const std::string& Scenario::yaml() const { return state_->editor.loaded().resolved_yaml; }

const std::vector<std::string>& Scenario::warnings() const {
  return state_->editor.loaded().warnings;
}

Results Scenario::run(const std::filesystem::path& folder, const RunOptions& options) const {
  ProgressRelay relay(options);
  translated(
      [&] { run_scenario(state_->editor.loaded(), World(), job_of(folder, options), relay); });
  return Results(folder);
}

}  // namespace kilopost::api
