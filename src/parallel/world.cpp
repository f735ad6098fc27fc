#include "kilopost/parallel/world.hpp"

#include <algorithm>
#include <utility>

#include "communicator.hpp"

namespace kilopost {
namespace {

int count_of(std::span<const std::int64_t> values) { return static_cast<int>(values.size()); }

}  // namespace

World::World(std::shared_ptr<const Communicator> communicator)
    : communicator_(std::move(communicator)) {
  MPI_Comm_rank(communicator_->handle, &rank_);
  MPI_Comm_size(communicator_->handle, &size_);
}

void World::sum(std::span<std::int64_t> values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), count_of(values), MPI_INT64_T, MPI_SUM,
                assembled(*this));
}

void World::sum_to_root(std::span<std::int64_t> values) const {
  if (size_ == 1) return;
  MPI_Reduce(is_root() ? MPI_IN_PLACE : values.data(), is_root() ? values.data() : nullptr,
             count_of(values), MPI_INT64_T, MPI_SUM, 0, assembled(*this));
}

void World::sum_before(std::span<std::int64_t> values) const {
  if (size_ > 1) {
    const std::vector<std::int64_t> own(values.begin(), values.end());
    MPI_Exscan(own.data(), values.data(), count_of(values), MPI_INT64_T, MPI_SUM, assembled(*this));
  }
  if (is_root()) std::fill(values.begin(), values.end(), 0);
}

void World::max(std::span<std::int64_t> values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), count_of(values), MPI_INT64_T, MPI_MAX,
                assembled(*this));
}

void World::max_so_far(std::span<std::int64_t> values) const {
  if (size_ == 1) return;
  std::vector<std::int64_t> before(values.size());
  MPI_Exscan(values.data(), before.data(), count_of(values), MPI_INT64_T, MPI_MAX,
             assembled(*this));
  for (std::size_t i = 0; i < values.size() && !is_root(); ++i) {
    values[i] = std::max(values[i], before[i]);
  }
}

}  // namespace kilopost
