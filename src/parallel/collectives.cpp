#include "kilopost/parallel/collectives.hpp"

#include <array>

#include "communicator.hpp"

namespace kilopost {
namespace {

World adopt(MPI_Comm handle) {
  const auto release = [](Communicator* communicator) {
    MPI_Comm_free(&communicator->handle);
    std::default_delete<Communicator>()(communicator);
  };
  const World part(std::shared_ptr<Communicator>(new Communicator{handle}, release));
  return part.size() > 1 ? part : World();
}

}  // namespace

void barrier(const World& world, const std::function<void()>& meanwhile) {
  if (world.size() > 1) assembled(world, meanwhile);
}

std::string broadcast(const World& world, std::string text, int from) {
  if (world.size() == 1) return text;
  auto length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, from, assembled(world));
  text.resize(static_cast<std::size_t>(length));
  MPI_Bcast(text.data(), length, MPI_CHAR, from, world.communicator()->handle);
  return text;
}

std::string first_text(const World& world, const std::string& text) {
  std::array<std::int64_t, 1> ranks_from_end = {text.empty() ? 0 : world.size() - world.rank()};
  world.max(ranks_from_end);
  if (ranks_from_end[0] == 0) return {};
  return broadcast(world, text, world.size() - static_cast<int>(ranks_from_end[0]));
}

std::vector<double> gather(const World& world, std::span<const double> values) {
  if (world.size() == 1) return {values.begin(), values.end()};
  const auto count = static_cast<int>(values.size());
  std::vector<double> all(world.is_root() ? values.size() * world.size() : 0);
  MPI_Gather(values.data(), count, MPI_DOUBLE, all.data(), count, MPI_DOUBLE, 0, assembled(world));
  return all;
}

World split(const World& world, int group) {
  if (world.size() == 1) return world;
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(assembled(world), group, world.rank(), &part);
  return adopt(part);
}

World split_by_node(const World& world) {
  if (world.size() == 1 || simulated_cluster) return {};
  MPI_Comm node = MPI_COMM_NULL;
  MPI_Comm_split_type(assembled(world), MPI_COMM_TYPE_SHARED, world.rank(), MPI_INFO_NULL, &node);
  return adopt(node);
}

}  // namespace kilopost
