#include "kilopost/study/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "kilopost/output/files.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/parallel/collectives.hpp"

namespace kilopost {

void refuse_together(const World& world, const std::function<void()>& step) {
  std::string complaint;
  try {
    step();
  } catch (const InputError& error) {
    complaint = error.what();
  }
  complaint = first_text(world, complaint);
  if (!complaint.empty()) throw Refusal(complaint);
}

void require_writable(const Scenario& scenario) {
  const Output& output = scenario.output;
  if ((!output.field && !output.trajectories) || hdf5_available()) return;
  throw InputError(fmt::format(
      "{0}: needs HDF5, which this build leaves out (KILOPOST_HDF5=OFF); add --set {0}=null",
      output.field ? "output.field" : "output.trajectories"));
}

void require_memory(std::int64_t needed_bytes, std::int64_t available_bytes, int ranks) {
  if (needed_bytes / ranks <= available_bytes) return;
  throw InputError(
      fmt::format("the run needs about {} of memory on each of {} rank(s), and a rank has {}; "
                  "use more nodes, a shorter road or fewer vehicles",
                  bytes_text(static_cast<double>(needed_bytes) / ranks), ranks,
                  bytes_text(static_cast<double>(available_bytes))));
}

void require_vacant(const std::filesystem::path& folder, const Inputs& inputs) {
  const std::string name = first_in_the_way(folder, inputs);
  if (name.empty()) return;
  throw InputError(
      fmt::format("{} already holds {}; choose another folder, or give --overwrite or --resume",
                  folder.string(), name));
}

void require_same(const std::string& complaint, const std::vector<std::string>& differences) {
  constexpr std::size_t most_shown = 10;
  if (differences.empty()) return;
  std::string text = complaint + ":\n";
  for (std::size_t i = 0; i < std::min(differences.size(), most_shown); ++i) {
    text += fmt::format("  {}\n", differences[i]);
  }
  if (differences.size() > most_shown) {
    text += fmt::format("  and {} more\n", differences.size() - most_shown);
  }
  throw InputError(text + "Choose another folder, or start again with --overwrite.");
}

void require_same_job(const World& world, const std::string& description) {
  const std::string own = fingerprint(description);
  const std::string roots = broadcast(world, own);
  refuse_together(world, [&] {
    if (own == roots) return;
    throw InputError(fmt::format(
        "rank {} has other input than rank 0; the ranks of a job need the same "
        "arguments and files, and a file just changed may take a minute to reach a node",
        world.rank()));
  });
}

Provenance provenance_of(const World& world, const JobOptions& options) {
  return {options.command_line, world.size(), options.engine.threads,
          std::string(name_of(options.engine.simd)), std::time(nullptr)};
}

}  // namespace kilopost
