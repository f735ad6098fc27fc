#include "kilopost/engine/simulation.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "balance.hpp"
#include "kilopost/parallel/machine.hpp"
#include "reporter.hpp"
#include "state.hpp"

namespace kilopost {
namespace {

/// Trips and collisions are held for at most this many steps.
constexpr Step steps_between_flushes = 2000;

}  // namespace

class Simulation::Run {
 public:
  Run(const Scenario& scenario, const World& world, const EngineOptions& options,
      std::optional<Snapshot> snapshot)
      : setting_(scenario, options.simd),
        world_(world),
        options_(options),
        reporter_(setting_, world),
        balancer_(setting_, world, options) {
    // The partition depends on the threads, and must be the same on every rank.
    std::array<std::int64_t, 1> threads{options.threads};
    world_.max(threads);
    options_.threads = static_cast<int>(threads[0]);
    for (int thread = 0; thread < options.threads; ++thread) workspaces_.emplace_back(setting_);
    const double start = wall_seconds();
    if (snapshot) {
      restore(std::move(*snapshot));
    } else {
      lay_out(expected_load(setting_, world_.size()));
      place_initial_state(setting_, world_, *domain_, workspaces_);
      reporter_.begin(domain_->blocks, workspaces_.front());
      domain_->publish();
    }
    balancer_.note_cost(wall_seconds() - start);
  }

  void advance_to(Step target, Recorder& recorder) {
    if (now_ == 0 && target > 0) reporter_.sample(domain_->blocks, 0, recorder);
    for (Step flushed = now_; now_ < target;) {
      const Step stop = std::min({target, reporter_.next_due(now_), balancer_.next_check(now_)});
      domain_->advance(now_, stop, workspaces_, times_);
      now_ = stop;

      const double start = wall_seconds();
      if (now_ == setting_.scenario.time.warmup) {
        reporter_.take_census(domain_->blocks, now_, -1, workspaces_.front().totals);
      }
      reporter_.close_bins(domain_->blocks, now_, false, recorder);
      reporter_.sample(domain_->blocks, now_, recorder);
      if (now_ == target || now_ - flushed >= steps_between_flushes) {
        reporter_.flush_events(workspaces_, std::exchange(flushed, now_), now_, recorder);
      }
      const double reported = wall_seconds();
      reporting_ += reported - start;
      if (const std::optional<Load> load = balancer_.check(*domain_, now_);
          load && now_ < setting_.scenario.time.duration) {
        const double checked = wall_seconds();
        refill(*load, tables_of(setting_, domain_->blocks));
        balancer_.note_cost(wall_seconds() - checked);
      }
      balancing_ += wall_seconds() - reported;
    }
  }

  [[nodiscard]] Snapshot snapshot() const {
    Snapshot snapshot{now_, tables_of(setting_, domain_->blocks)};
    std::vector<std::int64_t> sums = totals().words();
    std::vector<std::int64_t> passed = reporter_.passed;
    world_.sum(passed);
    sums.insert(sums.end(), passed.begin(), passed.end());
    const std::size_t width = sums.size();
    if (!world_.is_root()) sums.clear();
    snapshot.tables.push_back({"totals", width, std::move(sums)});
    return snapshot;
  }

  Summary finish(Recorder& recorder) {
    std::vector<Block>& blocks = domain_->blocks;
    reporter_.close_bins(blocks, now_, true, recorder);
    if (setting_.scenario.output.final_state) reporter_.record_final_state(blocks, now_, recorder);
    Totals& own = workspaces_.front().totals;
    if (now_ >= setting_.scenario.time.warmup) reporter_.take_census(blocks, now_, 1, own);
    for (const Block& block : blocks) {
      for_each_vehicle(block, setting_.layout, [&](Row row, int /*track*/) {
        ++own(setting_.fleet.class_of(row[identity_column]), Count::on_road);
      });
    }
    Totals all = totals();
    for (std::size_t index = 0; index < setting_.scenario.classes.size(); ++index) {
      all(index, Count::updates) += all(index, Count::on_road) * now_;
    }
    world_.sum(reporter_.passed);
    return summarise(setting_.scenario, setting_.geometry, std::move(all), reporter_.passed, now_);
  }

  [[nodiscard]] std::int64_t updates() {
    std::array<std::int64_t, 1> sum{domain().vehicles * now_};
    for (Workspace& work : workspaces_) {
      for (std::size_t index = 0; index < setting_.scenario.classes.size(); ++index) {
        sum[0] += static_cast<std::int64_t>(work.totals(index, Count::updates));
      }
    }
    world_.sum(sum);
    return sum[0];
  }

  [[nodiscard]] Step step() const { return now_; }

  [[nodiscard]] Domain domain() const {
    Domain own = domain_->partition().describe(setting_.geometry.scale, world_.rank());
    for (const Block& block : domain_->blocks) own.vehicles += block.vehicles(setting_.layout);
    return own;
  }

  [[nodiscard]] std::vector<PhaseTime> phases() const {
    const auto& sampled = workspaces_.front().sampled_seconds;
    const double all = std::accumulate(sampled.begin(), sampled.end(), 0.0);
    const auto share = [&](Phase phase) {
      return all > 0 ? times_.stepping * sampled[static_cast<std::size_t>(phase)] / all : 0;
    };
    return {{"entries", share(Phase::entries)},
            {"driving", share(Phase::following) + share(Phase::moving)},
            {"lane_changes", share(Phase::lane_changes)},
            {"passing", share(Phase::passing)},
            {"ghosts", times_.ghosts},
            {"waiting", times_.waiting},
            {"reporting", reporting_},
            {"balancing", balancing_}};
  }

 private:
  void lay_out(const Load& load) {
    domain_.reset();
    domain_ =
        std::make_unique<RankDomain>(setting_, Partition(setting_, load, options_), world_, now_);
  }

  void refill(const Load& load, std::vector<StateTable> tables) {
    lay_out(load);
    fill_from_tables(setting_, world_, std::move(tables), *domain_);
    domain_->publish();
  }

  void restore(Snapshot snapshot) {
    now_ = snapshot.step;
    Totals& own = workspaces_.front().totals;
    const std::size_t sums = own.words().size();
    require_fit(snapshot.tables.size() >= 2 &&
                snapshot.tables.back().width == sums + reporter_.passed.size());
    if (const std::span<const std::int64_t> saved = snapshot.tables.back().words; !saved.empty()) {
      own.add(saved.first(sums));
      std::copy_n(saved.subspan(sums).begin(), reporter_.passed.size(), reporter_.passed.begin());
    }
    snapshot.tables.pop_back();
    const Load load = load_of(setting_, world_, snapshot.tables.front());
    refill(load, std::move(snapshot.tables));
  }

  /// Of all threads and ranks.
  [[nodiscard]] Totals totals() const {
    Totals own(setting_.scenario.classes.size(), setting_.fastest_response);
    Totals all = own;
    for (const Workspace& work : workspaces_) own.add(work.totals.words());
    std::vector<std::int64_t> words = own.words();
    world_.sum(words);
    all.add(words);
    return all;
  }

  Setting setting_;
  World world_;
  EngineOptions options_;
  Reporter reporter_;
  Balancer balancer_;
  std::vector<Workspace> workspaces_;
  std::unique_ptr<RankDomain> domain_;
  Step now_ = 0;
  DomainTimes times_;
  double reporting_ = 0;
  double balancing_ = 0;
};

Simulation::Simulation(const Scenario& scenario, const World& world, const EngineOptions& options)
    : run_(std::make_unique<Run>(scenario, world, options, std::nullopt)) {}

Simulation::Simulation(const Scenario& scenario, const World& world, const EngineOptions& options,
                       Snapshot snapshot)
    : run_(std::make_unique<Run>(scenario, world, options, std::move(snapshot))) {}

Simulation::~Simulation() = default;

void Simulation::advance_to(Step step, Recorder& recorder) { run_->advance_to(step, recorder); }
Snapshot Simulation::snapshot() const { return run_->snapshot(); }
Summary Simulation::finish(Recorder& recorder) { return run_->finish(recorder); }
std::int64_t Simulation::updates() const { return run_->updates(); }
Step Simulation::step() const { return run_->step(); }
Domain Simulation::domain() const { return run_->domain(); }
std::vector<PhaseTime> Simulation::phases() const { return run_->phases(); }

}  // namespace kilopost
