// The clock, cores and memory that a rank has.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// Seconds since some fixed moment; simulated seconds on a simulated cluster.
double wall_seconds();

/// Lets a simulated cluster know the work that follows when a later run does the same.
void name_work(std::initializer_list<std::int64_t> name);

/// A rank's part of the cores that it may use, which other ranks of its node may use too.
struct CoreShare {
  int cores = 1;         // at least one
  bool has_core = true;  // false for the ranks by which a node has more than cores
};
/// Collective.
CoreShare core_share(const World& world);

/// OMP_NUM_THREADS, or else the rank's share of the cores. Collective.
int default_threads(const World& world);

/// The cores that the launcher lets this rank's threads run on.
int bound_cores();

/// Lets the calling thread use all of the rank's cores. A new thread inherits its parent's
/// binding, which OMP_PROC_BIND narrows to one core.
void unbind_thread();

/// This rank's share of its node's memory, within the job's limits. Collective.
std::int64_t memory_share_bytes(const World& world);

/// The most that this process has held so far.
std::int64_t peak_memory_bytes();

/// False in a build with KILOPOST_MPI=OFF.
bool mpi_available();

/// The name and version of the MPI library.
std::string mpi_library();

}  // namespace kilopost
