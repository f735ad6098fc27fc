#include "kilopost/parallel/launch.hpp"

#include <unistd.h>

#include <array>
#include <cstdlib>
#include <fstream>
#include <string>

#include "communicator.hpp"

namespace kilopost {
namespace {

struct LaunchVariables {
  const char* rank;
  const char* tasks;  // null if there is none
  bool offers_mpi = true;
};

/// mpirun comes first, since inside a SLURM job it passes on srun's variables with its own.
constexpr std::array<LaunchVariables, 7> launchers = {{
    {"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
    {"PMI_RANK", "PMI_SIZE"},  // Hydra, and srun --mpi=pmi2
    {"PMI_ID", "PMI_SIZE"},    // Hydra over a port
    {"PALS_RANKID", nullptr},
    {"ALPS_APP_PE", nullptr},
    {"PMIX_RANK", "SLURM_STEP_NUM_TASKS"},
    {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS", false},
}};

int number_in(const char* variable) {
  const char* text = variable == nullptr ? nullptr : std::getenv(variable);
  return text == nullptr ? 0 : static_cast<int>(std::strtol(text, nullptr, 10));
}

bool started_with(pid_t process, const std::string& variable) {
  std::ifstream environment("/proc/" + std::to_string(process) + "/environ");
  for (std::string entry; std::getline(environment, entry, '\0');) {
    if (entry.starts_with(variable + '=')) return true;
  }
  return false;
}

pid_t parent_of(pid_t process) {
  std::ifstream status("/proc/" + std::to_string(process) + "/status");
  pid_t parent = 0;
  for (std::string word; status >> word;) {
    if (word == "PPid:") status >> parent;
  }
  return parent;
}

/// Whether the variable came with the shell of `srun --pty`, not from a launcher typed into it.
bool came_with_shell(const std::string& variable) {
  bool in_shell = false;
  for (pid_t above = getppid(); started_with(above, "SLURM_PTY_PORT"); above = parent_of(above)) {
    if (!started_with(above, variable)) return false;
    in_shell = true;
  }
  return in_shell;
}

}  // namespace

Launch find_launch() {
  if (simulated_cluster) return {};
  for (const auto& [rank, tasks, offers_mpi] : launchers) {
    if (std::getenv(rank) == nullptr || came_with_shell(rank)) continue;
    const Launch launch = {number_in(rank), number_in(tasks), offers_mpi,
                           started_with(getppid(), rank)};
    if (offers_mpi || (launch.tasks > 0 && !launch.inherited)) return launch;
  }
  return {};
}

}  // namespace kilopost
