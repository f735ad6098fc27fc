#include "balance.hpp"

#include <algorithm>
#include <cmath>

#include "kilopost/parallel/deal_rows.hpp"
#include "kilopost/scenario/bisect.hpp"
#include "kilopost/traffic/readings.hpp"

namespace kilopost {
namespace {

constexpr Step steps_between_checks = 200;
/// What is left of a block's time after each check, so that old and noisy timings fade.
constexpr double memory = 0.5;
constexpr double tolerated_imbalance = 1.05;
/// Below this many vehicles a rank, messages take longer than the work that could be moved.
constexpr std::int64_t vehicles_worth_balancing = 1000;

std::int64_t nanoseconds(double seconds) { return std::llround(seconds * 1e9); }

/// Where the running weight reaches this rank's share. `position_at(weight)` is asked only for
/// this rank's part of it, counted from 0.
Ticks start_of_share(const World& world, std::int64_t weight, auto position_at) {
  std::array total{weight};
  std::array before{weight};
  world.sum(total);
  world.sum_before(before);
  const auto target = [&](std::int64_t rank) { return total[0] / world.size() * rank - before[0]; };
  std::vector<std::int64_t> starts;  // rows of a rank and a position
  for (auto rank = first_failing(world.size(), [&](std::int64_t r) { return target(r) < 0; });
       rank < world.size() && target(rank) < weight; ++rank) {
    starts.insert(starts.end(), {rank, position_at(target(rank))});
  }
  starts = deal_rows(world, std::move(starts), 2, world.rank(), world.rank() + 1);
  return starts.empty() ? 0 : starts[1];
}

/// Sums over stretches, from which the density around the average vehicle follows.
struct Crowding {
  std::array<std::int64_t, 2> sums{};

  void add(std::int64_t vehicles, double metres) {
    sums[0] += vehicles;
    sums[1] += std::llround(1e6 * square(static_cast<double>(vehicles)) / std::max(metres, 1.0));
  }
  void complete(const World& world, Load& load) {
    world.sum(sums);
    load.vehicles = static_cast<double>(sums[0]);
    load.per_metre = static_cast<double>(sums[1]) / 1e6 / std::max(load.vehicles, 1.0);
  }
};

}  // namespace

Balancer::Balancer(const RunConstants& run, World world, const EngineOptions& options)
    : run_(run),
      world_(std::move(world)),
      forced_(options.balance_every > 0),
      interval_(forced_ ? options.balance_every : steps_between_checks) {}

Load Balancer::measured_load(const RankDomain& domain) const {
  Crowding crowding;
  std::int64_t weight = 0;
  for (const Block& block : domain.blocks) {
    crowding.add(vehicles_in(run_, block), run_.geometry.scale.metres(block.own.length()));
    weight += nanoseconds(block.seconds) + 1;
  }
  Load load;
  load.start = start_of_share(world_, weight, [&](std::int64_t target) {
    auto block = domain.blocks.begin();
    for (; target > nanoseconds(block->seconds); ++block) target -= nanoseconds(block->seconds) + 1;
    // Within a block the work is taken to lie with the vehicles of its fullest lane.
    const double share =
        static_cast<double>(target) / static_cast<double>(nanoseconds(block->seconds) + 1);
    const Lane& lane =
        *std::max_element(block->lanes.begin(), block->lanes.end(),
                          [](const Lane& a, const Lane& b) { return a.size() < b.size(); });
    if (lane.size() == 0) return block->own.from;
    return lane.position(lane.first() +
                         static_cast<std::size_t>(share * static_cast<double>(lane.size())));
  });
  crowding.complete(world_, load);
  return load;
}

std::optional<Load> Balancer::check(RankDomain& domain, Step now) {
  if (now % interval_ != 0) return std::nullopt;
  if (forced_) return measured_load(domain);
  std::array<std::int64_t, 2> sums{};
  std::array<std::int64_t, 3> most{0, 0, nanoseconds(cost_)};
  for (const Block& block : domain.blocks) {
    std::int64_t vehicles = 0;
    for (const Lane& lane : block.lanes) vehicles += static_cast<std::int64_t>(lane.size());
    sums[0] += nanoseconds(block.seconds);
    sums[1] += vehicles;
    most[1] = std::max(most[1], vehicles);
  }
  most[0] = sums[0];
  world_.sum(sums);
  world_.max(most);

  const int ranks = domain.partition().grain().busy_ranks();
  const double mean = static_cast<double>(sums[0]) * 1e-9 / ranks;
  const double slowest = static_cast<double>(most[0]) * 1e-9;
  const bool uneven =
      slowest > tolerated_imbalance * mean && sums[1] > vehicles_worth_balancing * ranks;
  // A block that has outgrown the cache is taken to cost a tenth more.
  const bool outgrown =
      static_cast<double>(most[1]) > 8 * domain.partition().grain().block_vehicles();
  lost_ = uneven || outgrown
              ? lost_ + (1 - memory) * std::max(slowest - mean, outgrown ? 0.1 * mean : 0)
              : 0;
  std::optional<Load> load;
  if (lost_ > static_cast<double>(most[2]) * 1e-9) {
    load = measured_load(domain);
    lost_ = 0;
  }
  for (Block& block : domain.blocks) block.seconds *= memory;
  return load;
}

Load load_of(const RunConstants& run, const World& world, const StateTable& vehicles) {
  const auto rows = static_cast<std::int64_t>(vehicles.words.size() / vehicles.width);
  const auto position = [&](std::int64_t row) {
    return vehicles.words[static_cast<std::size_t>(row) * vehicles.width];
  };
  constexpr std::int64_t rows_per_stretch = 2048;
  Crowding crowding;
  for (std::int64_t first = 0; first < rows; first += rows_per_stretch) {
    const std::int64_t count = std::min(rows_per_stretch, rows - first);
    crowding.add(count, run.geometry.scale.metres(position(first + count - 1) - position(first)));
  }
  Load load;
  load.start = start_of_share(world, rows, position);
  crowding.complete(world, load);
  const bool few = load.vehicles < static_cast<double>(vehicles_worth_balancing * world.size());
  return few ? expected_load(run, world.rank(), world.size()) : load;
}

}  // namespace kilopost
