#include "kilopost/parallel/waiting.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "communicator.hpp"

namespace kilopost {

// It sleeps rather than yields, since a thread that yields loses a whole time slice to any other
// program, while one that wakes up goes first.
void wait_until(const std::function<bool()>& is_over) {
  using Clock = std::chrono::steady_clock;
  // Well above the time that waking takes, or two ranks would keep sending each other to sleep.
  constexpr std::chrono::microseconds spin(200);
  constexpr std::chrono::milliseconds longest_sleep(10);
  if (is_over()) return;
  const Clock::time_point begun = Clock::now();
  while (!is_over()) {
    const Clock::duration waited = Clock::now() - begun;
    if (waited < spin) continue;
    std::this_thread::sleep_for(std::min<Clock::duration>(waited / 32, longest_sleep));
  }
}

bool is_complete(MPI_Request& request) {
  int complete = 0;
  MPI_Test(&request, &complete, MPI_STATUS_IGNORE);
  return complete != 0;
}

void complete(MPI_Request& request, const std::function<void()>& meanwhile) {
  if constexpr (simulated_cluster) {
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  } else {
    wait_until([&] {
      if (meanwhile) meanwhile();
      return is_complete(request);
    });
  }
}

MPI_Comm assembled(const World& world, const std::function<void()>& meanwhile) {
  MPI_Comm ranks = world.communicator()->handle;
  if constexpr (simulated_cluster) {
    MPI_Barrier(ranks);  // SimGrid's other barrier goes through one rank
  } else {
    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(ranks, &everyone);
    complete(everyone, meanwhile);
  }
  return ranks;
}

}  // namespace kilopost
