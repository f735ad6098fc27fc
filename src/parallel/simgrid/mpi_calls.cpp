// Three calls that SimGrid serves unlike a real MPI, replaced through MPI's profiling interface.
#include <mpi.h>

#include <cstdlib>
#include <cstring>
#include <ctime>
#include <map>
#include <optional>
#include <simgrid/s4u.hpp>
#include <vector>

namespace {

namespace s4u = simgrid::s4u;

constexpr int scan_tag = 32001;

/// A message that a probe has already taken.
struct Probed {
  static constexpr int capacity = 1 << 26;
  void* bytes = std::malloc(capacity);  // kept to the end; only the pages in use take memory
  std::optional<MPI_Status> status;
};

Probed& own_probed() {
  static std::map<aid_t, Probed> by_actor;
  return by_actor[s4u::this_actor::get_pid()];
}

double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

// SimGrid's own lets every other rank run first, which empties the caches at each look at the
// clock. Here that happens once after a message; later looks add the processor time since.
double MPI_Wtime() {
  static struct {
    aid_t actor = -1;
    double simulated = 0;
    double processor = 0;
  } last;
  const aid_t actor = s4u::this_actor::get_pid();
  if (actor == last.actor && s4u::Engine::get_clock() == last.simulated) {
    return last.simulated + processor_seconds() - last.processor;
  }
  const double now = PMPI_Wtime();
  last = {actor, now, processor_seconds()};
  return now;
}

// SimGrid's own polls, with ever longer pauses. This one returns when the message has arrived,
// and keeps it for the MPI_Recv that must follow.
int MPI_Probe(int source, int tag, MPI_Comm comm, MPI_Status* status) {
  Probed& probed = own_probed();
  const int code = PMPI_Recv(probed.bytes, Probed::capacity, MPI_BYTE, source, tag, comm, status);
  if (status->count == Probed::capacity) status->count = 0;  // an empty message leaves it so
  probed.status = *status;
  return code;
}

int MPI_Recv(void* buffer, int count, MPI_Datatype type, int source, int tag, MPI_Comm comm,
             MPI_Status* status) {
  Probed& probed = own_probed();
  if (!probed.status) return PMPI_Recv(buffer, count, type, source, tag, comm, status);
  int size = 0;
  PMPI_Get_count(&*probed.status, MPI_BYTE, &size);
  if (size > 0) std::memcpy(buffer, probed.bytes, static_cast<std::size_t>(size));
  if (status != MPI_STATUS_IGNORE) *status = *probed.status;
  probed.status.reset();
  return MPI_SUCCESS;
}

// SimGrid's own sends from each rank to every later one. This takes log2(ranks) rounds, in each of
// which a rank hears from twice as far back, and serves operations that commute.
int MPI_Exscan(const void* own, void* result, int count, MPI_Datatype type, MPI_Op operation,
               MPI_Comm comm) {
  int rank = 0;
  int ranks = 0;
  int width = 0;
  PMPI_Comm_rank(comm, &rank);
  PMPI_Comm_size(comm, &ranks);
  PMPI_Type_size(type, &width);
  const auto size = static_cast<std::size_t>(count) * static_cast<std::size_t>(width);
  std::vector<char> running(static_cast<const char*>(own), static_cast<const char*>(own) + size);
  std::vector<char> heard(size);
  for (int distance = 1; distance < ranks && size > 0; distance *= 2) {
    const int later = rank + distance < ranks ? rank + distance : MPI_PROC_NULL;
    const int earlier = rank >= distance ? rank - distance : MPI_PROC_NULL;
    PMPI_Sendrecv(running.data(), count, type, later, scan_tag, heard.data(), count, type, earlier,
                  scan_tag, comm, MPI_STATUS_IGNORE);
    if (earlier == MPI_PROC_NULL) continue;
    PMPI_Reduce_local(heard.data(), running.data(), count, type, operation);
    if (distance == 1) {
      std::memcpy(result, heard.data(), size);
    } else {
      PMPI_Reduce_local(heard.data(), result, count, type, operation);
    }
  }
  return MPI_SUCCESS;
}
