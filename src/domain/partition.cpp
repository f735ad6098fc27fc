#include "partition.hpp"

#include <algorithm>
#include <cmath>

namespace kilopost {
namespace {

constexpr double least_block_m = 25;
/// A block's columns and scratch should stay in the second-level cache for all of its phases.
constexpr double block_bytes = 700e3;
/// Beyond this a rank's vehicles come from main memory at each exchange.
constexpr double cached_bytes = 4e6;
/// With fewer vehicles than this, a thread spends longer waiting than working.
constexpr double vehicles_per_thread = 400;
constexpr Step longest_epoch = 64;
constexpr double lane_capacity = 0.6;  // veh/s

double ghosts_per_step(const RunConstants& run, const Load& load) {
  return run.geometry.scale.metres(run.reach.ahead + run.reach.behind) * load.per_metre;
}

double peak_flow(const Inflow& inflow, int lanes) {
  double peak = inflow.rule == Inflow::Rule::gap ? infinity : 0;
  for (const Curve::Point& point : inflow.flow.points) peak = std::max(peak, point.value);
  return std::min(peak, lane_capacity * lanes);
}

}  // namespace

Load expected_load(const RunConstants& run, int ranks) {
  const Scenario& scenario = run.scenario;
  const Interval road = run.geometry.extent;
  const std::vector<PlacedVehicle>& listed = scenario.initial.listed;
  Load load;
  load.vehicles = static_cast<double>(scenario.initial.count) + static_cast<double>(listed.size());
  load.per_metre = load.vehicles / scenario.road.length;
  for (int rank = 1; rank < ranks; ++rank) {
    const std::size_t quantile =
        listed.size() * static_cast<std::size_t>(rank) / static_cast<std::size_t>(ranks);
    load.cuts.push_back(listed.size() >= 100
                            ? run.geometry.scale.position(listed[quantile].position)
                            : road.from + road.length() / ranks * rank);
  }
  if (listed.size() >= 100) {
    load.per_metre =
        load.vehicles / std::max(listed.back().position - listed.front().position, 1.0);
  }

  constexpr double usual_speed = 20;  // m/s
  const double seconds = static_cast<double>(scenario.time.duration) * scenario.time.step;
  double flow = scenario.inflow ? peak_flow(*scenario.inflow, scenario.road.lanes) : 0;
  for (const OnRamp& ramp : scenario.road.on_ramps) flow += peak_flow(ramp.inflow, 1);
  const double per_metre = std::min(flow, lane_capacity * scenario.road.lanes) / usual_speed;
  load.per_metre = std::max(load.per_metre, per_metre);
  load.vehicles = std::max(
      load.vehicles, std::min(load.vehicles + flow * seconds, per_metre * scenario.road.length));
  return load;
}

Partition::Partition(const RunConstants& run, const Load& load, const EngineOptions& options)
    : grid_(&run.grid),
      extent_(run.geometry.extent),
      least_cells_(std::llround(std::ceil(least_block_m / grid_->cell_m()))) {
  const auto ranks = static_cast<std::int64_t>(load.cuts.size()) + 1;
  const std::int64_t cells = grid_->cells();
  const std::int64_t busy = std::clamp(cells / least_cells_, std::int64_t{1}, ranks);
  busy_ranks_ = static_cast<int>(busy);
  cuts_.assign(static_cast<std::size_t>(ranks) + 1, cells);
  cuts_[0] = 0;
  for (std::int64_t rank = 1; rank < busy; ++rank) {
    const auto index = static_cast<std::size_t>(rank);
    const Ticks half_cell = run.geometry.scale.ticks(grid_->cell_m()) / 2;
    cuts_[index] =
        std::clamp(grid_->cell_at(load.cuts[index - 1] + half_cell),
                   cuts_[index - 1] + least_cells_, cells - (busy - rank) * least_cells_);
  }

  const double vehicle_bytes = 8.0 * (run.layout.columns.width() + (run.changes_lanes ? 3 : 0));
  const double ghosts = ghosts_per_step(run, load);
  block_vehicles_ = options.block_vehicles > 0 ? static_cast<double>(options.block_vehicles)
                                               : std::max(block_bytes / vehicle_bytes, 12 * ghosts);
  block_cells_ = block_vehicles_ / std::max(load.per_metre, 1e-6) / grid_->cell_m();
  const double useful = load.vehicles / static_cast<double>(busy) / vehicles_per_thread;
  threads_ = static_cast<int>(std::clamp(useful, 1.0, static_cast<double>(options.threads)));
  choose_epoch(run, load, options);
  // Ghosts must stay far short of the sentinels.
  epoch_ = std::min(epoch_, std::max(far_away / 8 / (run.reach.ahead + run.reach.behind), Step{1}));
}

/// An exchange costs about c updates, and each step of an epoch adds g ghosts to every step, so
/// c / k + g k is least at k = sqrt(c / g).
void Partition::choose_epoch(const RunConstants& run, const Load& load,
                             const EngineOptions& options) {
  if (options.exchange_every > 0) {
    epoch_ = options.exchange_every;
    return;
  }
  if (!run.geometry.ring && busy_ranks_ == 1 && blocks_of(0) == 1) {
    epoch_ = 4096;  // there are no ghosts
    return;
  }
  const double update_cost = run.changes_lanes ? 8 : 1;
  const double per_rank = load.vehicles / busy_ranks_;
  // An exchange waits for the slowest neighbour, and with more ranks more delays come down the
  // line.
  double cost = busy_ranks_ > 1 || threads_ > 1 ? 1500 * std::log2(std::max(busy_ranks_, 2)) : 200;
  if (per_rank * 8 * run.layout.columns.width() > cached_bytes / 4) cost += 2 * block_vehicles_;
  const double ghosts = ghosts_per_step(run, load);
  const double best = std::sqrt(cost / update_cost / std::max(ghosts, 0.1));
  epoch_ = std::clamp<Step>(std::llround(best), 1, longest_epoch);
}

Interval Partition::domain(int rank) const {
  const auto index = static_cast<std::size_t>(rank);
  return {grid_->edge(cuts_[index]), grid_->edge(cuts_[index + 1])};
}

Domain Partition::describe(const Scale& scale, int rank) const {
  const Interval stretch = domain(rank);
  return {scale.kilopost_m(stretch.from), scale.kilopost_m(stretch.to), 0, blocks_of(rank)};
}

std::int64_t Partition::blocks_of(int rank) const {
  const auto index = static_cast<std::size_t>(rank);
  const std::int64_t cells = cuts_[index + 1] - cuts_[index];
  if (cells == 0) return 0;
  const double each = std::ceil(static_cast<double>(cells) / block_cells_ / threads_);
  return std::clamp(static_cast<std::int64_t>(each) * threads_, std::int64_t{1},
                    std::max(cells / least_cells_, std::int64_t{1}));
}

std::int64_t Partition::first_cell(BlockName name) const {
  const auto rank = static_cast<std::size_t>(name.rank);
  return cuts_[rank] + (cuts_[rank + 1] - cuts_[rank]) * name.index / blocks_of(name.rank);
}

Interval Partition::block(BlockName name) const {
  return {grid_->edge(first_cell(name)), grid_->edge(first_cell({name.rank, name.index + 1}))};
}

BlockName Partition::block_at(Ticks position) const {
  const std::int64_t cell = grid_->cell_at(position);
  const auto after = std::upper_bound(cuts_.begin(), cuts_.end(), cell);
  const int rank = static_cast<int>(after - cuts_.begin()) - 1;
  const std::int64_t offset = cell - *(after - 1);
  return {rank, ((offset + 1) * blocks_of(rank) - 1) / (*after - *(after - 1))};
}

}  // namespace kilopost
