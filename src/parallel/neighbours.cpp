#include "kilopost/parallel/neighbours.hpp"

#include <utility>

#include "communicator.hpp"
#include "kilopost/parallel/waiting.hpp"

namespace kilopost {
namespace {

constexpr int ghost_tag = 7001;

}  // namespace

struct Neighbours::Requests {
  std::vector<MPI_Request> open;
};

Neighbours::Neighbours(World world)
    : world_(std::move(world)), requests_(std::make_unique<Requests>()) {}

Neighbours::~Neighbours() = default;

void Neighbours::begin_sending(int rank, std::span<const std::int64_t> words) {
  MPI_Isend(words.data(), static_cast<int>(words.size()), MPI_INT64_T, rank, ghost_tag,
            world_.communicator()->handle, &requests_->open.emplace_back());
}

void Neighbours::receive(int rank, std::vector<std::int64_t>& words) {
  MPI_Comm communicator = world_.communicator()->handle;
  MPI_Status status;
  if constexpr (simulated_cluster) {
    MPI_Probe(rank, ghost_tag, communicator, &status);
  } else {
    wait_until([&] {
      int arrived = 0;
      MPI_Iprobe(rank, ghost_tag, communicator, &arrived, &status);
      return arrived != 0;
    });
  }
  int count = 0;
  MPI_Get_count(&status, MPI_INT64_T, &count);
  words.resize(static_cast<std::size_t>(count));
  MPI_Recv(words.data(), count, MPI_INT64_T, rank, ghost_tag, communicator, MPI_STATUS_IGNORE);
}

void Neighbours::finish_sending() {
  for (MPI_Request& request : requests_->open) complete(request);
  requests_->open.clear();
}

std::vector<std::vector<std::int64_t>> Neighbours::exchange(std::span<const int> ranks,
                                                            std::span<const std::int64_t> words) {
  for (const int rank : ranks) begin_sending(rank, words);
  std::vector<std::vector<std::int64_t>> theirs;
  for (const int rank : ranks) receive(rank, theirs.emplace_back());
  finish_sending();
  return theirs;
}

}  // namespace kilopost
