#include "kilopost/parallel/machine.hpp"

#include <omp.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <vector>

#include "communicator.hpp"
#include "kilopost/parallel/collectives.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

cpu_set_t allowed_cores() {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  sched_getaffinity(0, sizeof cores, &cores);
  // Where OpenMP binds threads, the mask is one place, and the places make up the rank's cores.
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
  return cores;
}

/// The folders of this process's control group for `controller` and of its ancestors.
std::vector<fs::path> control_groups(const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream list("/proc/self/cgroup");
  for (std::string line; std::getline(list, line);) {  // ID:CONTROLLERS:PATH
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    const std::string controllers = line.substr(first + 1, second - first - 1);
    if (!controllers.empty() && controllers.find(controller) == std::string::npos) continue;
    folders.push_back(fs::path("/sys/fs/cgroup") / controllers);
    for (const fs::path& part : fs::path(line.substr(second + 1)).relative_path()) {
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

double core_quota() {
  double cores = CPU_SETSIZE;
  for (const fs::path& group : control_groups("cpu")) {
    double quota = 0;
    double period = 0;
    if (std::ifstream(group / "cpu.max") >> quota >> period) {
      cores = std::min(cores, quota / period);
    }
  }
  return std::ceil(cores);
}

std::int64_t node_memory_bytes() {
  std::int64_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const fs::path& group : control_groups("memory")) {
    for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
      std::int64_t limit = 0;
      if (std::ifstream(group / file) >> limit) bytes = std::min(bytes, limit);
    }
  }
  return bytes;
}

}  // namespace

double wall_seconds() {
  if (simulated_cluster) return MPI_Wtime();
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void name_work(std::initializer_list<std::int64_t> name) {
  if constexpr (simulated_cluster) name_simulated_work(name);
}

CoreShare core_share(const World& world) {
  if (simulated_cluster) return {};
  const World node = split_by_node(world);
  const cpu_set_t cores = allowed_cores();
  std::vector<std::int64_t> users(CPU_SETSIZE);
  for (std::size_t core = 0; core < users.size(); ++core) {
    users[core] = CPU_ISSET(core, &cores) ? 1 : 0;
  }
  node.sum(users);

  double share = 1e-6;  // keeps three thirds from rounding down
  for (std::size_t core = 0; core < users.size(); ++core) {
    if (CPU_ISSET(core, &cores)) share += 1.0 / static_cast<double>(users[core]);
  }
  const auto in_use = std::ranges::count_if(users, [](std::int64_t ranks) { return ranks > 0; });
  const double quota = core_quota();
  return {std::max(1, static_cast<int>(std::min(share, quota / node.size()))),
          node.rank() < std::min(static_cast<double>(in_use), quota)};
}

int default_threads(const World& world) {
  const int cores = core_share(world).cores;
  const char* asked = simulated_cluster ? nullptr : std::getenv("OMP_NUM_THREADS");
  return asked != nullptr && std::strtol(asked, nullptr, 10) > 0 ? omp_get_max_threads() : cores;
}

int bound_cores() {
  const cpu_set_t cores = allowed_cores();
  return CPU_COUNT(&cores);
}

void unbind_thread() {
  const cpu_set_t cores = allowed_cores();
  sched_setaffinity(0, sizeof cores, &cores);
}

std::int64_t memory_share_bytes(const World& world) {
  const std::int64_t share = node_memory_bytes() / split_by_node(world).size();
  rlimit address_space{};
  getrlimit(RLIMIT_AS, &address_space);
  return static_cast<std::int64_t>(std::min(static_cast<rlim_t>(share), address_space.rlim_cur));
}

std::int64_t peak_memory_bytes() {
  if constexpr (simulated_cluster) return simulated_peak_bytes();
  // getrusage would include what the parent held when it started this process.
  std::ifstream status("/proc/self/status");
  std::int64_t kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == "VmHWM:") status >> kibibytes;
  }
  return kibibytes * 1024;
}

bool mpi_available() { return built_with_mpi; }

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);  // allowed without MPI_Init
  std::string name = text.data();
  std::ranges::replace(name, '\t', ' ');
  return name.substr(0, name.find_first_of(",\n"));
}

}  // namespace kilopost
