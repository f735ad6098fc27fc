#include "grain.hpp"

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

double ghosts_per_step(const RunConstants& run, const Load& load) {
  return run.geometry.scale.metres(run.reach.ahead + run.reach.behind) * load.per_metre;
}

}  // namespace

Grain::Grain(const RunConstants& run, const Load& load, const EngineOptions& options, int ranks)
    : run_(&run),
      least_cells_(std::llround(std::ceil(least_block_m / run.grid.cell_m()))),
      busy_ranks_(
          static_cast<int>(std::clamp<std::int64_t>(run.grid.cells() / least_cells_, 1, ranks))) {
  const double vehicle_bytes = 8.0 * (run.layout.columns.width() + (run.changes_lanes ? 3 : 0));
  const double ghosts = ghosts_per_step(run, load);
  block_vehicles_ = options.block_vehicles > 0 ? static_cast<double>(options.block_vehicles)
                                               : std::max(block_bytes / vehicle_bytes, 12 * ghosts);
  block_cells_ = block_vehicles_ / std::max(load.per_metre, 1e-6) / run.grid.cell_m();
  const double useful = load.vehicles / busy_ranks_ / vehicles_per_thread;
  threads_ = static_cast<int>(std::clamp(useful, 1.0, static_cast<double>(options.threads)));
  // Ghosts must stay far short of the sentinels.
  const Step longest = std::max(far_away / 8 / (run.reach.ahead + run.reach.behind), Step{1});
  epoch_ =
      std::min(options.exchange_every > 0 ? options.exchange_every : best_epoch(load), longest);
}

/// An exchange costs about c updates, and a step needs g ghosts for each that is left of its epoch.
/// So c / k + g k / 2 is least at k = sqrt(2 c / g).
Step Grain::best_epoch(const Load& load) const {
  const RunConstants& run = *run_;
  const bool has_ghosts = run.geometry.ring || busy_ranks_ > 1 || blocks_in(run.grid.cells()) > 1;
  if (!has_ghosts) return 4096;
  const double update_cost = run.changes_lanes ? 8 : 1;
  const double per_rank = load.vehicles / busy_ranks_;
  // An exchange waits for the slowest neighbour, and with more ranks more delays come down the
  // line.
  double cost = busy_ranks_ > 1 || threads_ > 1 ? 3000 * std::log2(std::max(busy_ranks_, 2)) : 200;
  if (per_rank * 8 * run.layout.columns.width() > cached_bytes / 4) cost += 2 * block_vehicles_;
  const double ghosts = ghosts_per_step(run, load);
  const double best = std::sqrt(2 * cost / update_cost / std::max(ghosts, 0.1));
  return std::clamp<Step>(std::llround(best), 1, longest_epoch);
}

std::int64_t Grain::blocks_in(std::int64_t cells) const {
  if (cells == 0) return 0;
  const double each = std::ceil(static_cast<double>(cells) / block_cells_ / threads_);
  return std::clamp(static_cast<std::int64_t>(each) * threads_, std::int64_t{1},
                    std::max(cells / least_cells_, std::int64_t{1}));
}

std::int64_t Grain::slack_before(int rank, Ticks start) const {
  if (rank == 0) return 0;
  const Ticks half_cell = run_->geometry.scale.ticks(run_->grid.cell_m()) / 2;
  return run_->grid.cell_at(start + half_cell) - rank * least_cells_;
}

std::int64_t Grain::first_cell(int rank, std::int64_t slack) const {
  const std::int64_t cells = run_->grid.cells();
  if (rank >= busy_ranks_) return cells;
  const std::int64_t most_slack = std::max<std::int64_t>(cells - busy_ranks_ * least_cells_, 0);
  return rank * least_cells_ + std::min(slack, most_slack);
}

// A core needs enough vehicles to outweigh its messages, and many times its ghosts of one step.
std::int64_t cores_that_pay(const RunConstants& run, const Load& load) {
  const double least = std::max(run.changes_lanes ? 600.0 : 1000.0, 8 * ghosts_per_step(run, load));
  return std::max<std::int64_t>(1, static_cast<std::int64_t>(load.vehicles / least));
}

}  // namespace kilopost
