// What a run and a sweep have in common: options, reports to the user, and refusing to start.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kilopost/domain/simulation.hpp"
#include "kilopost/output/reports.hpp"
#include "kilopost/parallel/machine.hpp"
#include "kilopost/scenario/load.hpp"
#include "kilopost/study/figures.hpp"

namespace kilopost {

/// What to do with results that are already in the folder.
enum class Existing { refuse, overwrite, resume };

struct JobOptions {
  std::filesystem::path folder;
  Existing existing = Existing::refuse;
  EngineOptions engine;
  /// Asked a few times a second, from any thread. One rank's yes stops them all.
  std::function<bool()> stop_requested = [] { return false; };
  std::optional<double> max_walltime_s;
  double started_s = wall_seconds();  // where max_walltime_s counts from
  std::vector<std::string> command_line;
};

/// Called on the root's main thread only.
class Observer {
 public:
  virtual ~Observer() = default;
  virtual void note(const std::string& /*text*/) {}
  virtual void warn(const std::string& /*text*/) {}
  /// The first call gives the job's starting point.
  virtual void progress(double /*fraction*/, const std::string& /*detail*/) {}
};

/// Bad input that every rank has thrown together, so that the job can end in good order. After any
/// other exception the rest of the ranks may be waiting for this one.
class Refusal : public InputError {
 public:
  using InputError::InputError;
};

/// Calls `step`, which must not communicate. If it throws InputError on any rank, every rank throws
/// the first of them as a Refusal. Collective.
void refuse_together(const World& world, const std::function<void()>& step);

/// Throws InputError if the scenario asks for an output that this build cannot write.
void require_writable(const Scenario& scenario);

/// Throws InputError if a rank would need more memory than it has.
void require_memory(std::int64_t needed_bytes, std::int64_t available_bytes, int ranks);

/// Throws InputError, with what to do about it, if a new start would replace a file.
void require_vacant(const std::filesystem::path& folder, const Inputs& inputs);

/// Throws InputError, listing the first few, if there are any differences.
void require_same(const std::string& complaint, const std::vector<std::string>& differences);

/// Throws Refusal unless every rank has this same description of its work. Collective.
void require_same_job(const World& world, const std::string& description);

/// Without the inputs and rules.
Provenance provenance_of(const World& world, const JobOptions& options);

}  // namespace kilopost
