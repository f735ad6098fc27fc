#pragma once

#include <mpi.h>

#include <cstdint>
#include <functional>
#include <span>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// Whether this is SimGrid's MPI, whose ranks share one process and a simulated clock.
#ifdef SMPI_H
inline constexpr bool simulated_cluster = true;
#else
inline constexpr bool simulated_cluster = false;
#endif

#ifdef KILOPOST_NO_MPI
inline constexpr bool built_with_mpi = false;
#else
inline constexpr bool built_with_mpi = true;
#endif

/// The most heap that this simulated rank has held.
std::int64_t simulated_peak_bytes();
void name_simulated_work(std::span<const std::int64_t> name);

struct Communicator {
  MPI_Comm handle;
};

// MPI's own waits spin for as long as they last. These give up the core.

bool is_complete(MPI_Request& request);
void complete(MPI_Request& request, const std::function<void()>& meanwhile = {});
/// The world's communicator, once all its ranks have asked, so that a collective call is brief.
MPI_Comm assembled(const World& world, const std::function<void()>& meanwhile = {});

}  // namespace kilopost
