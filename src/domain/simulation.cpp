#include "kilopost/domain/simulation.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "balance.hpp"
#include "column_match.hpp"
#include "format_1.hpp"
#include "kilopost/parallel/machine.hpp"
#include "kilopost/traffic/acting.hpp"
#include "kilopost/traffic/observing.hpp"
#include "kilopost/traffic/populate.hpp"
#include "kilopost/traffic/readings.hpp"
#include "present.hpp"
#include "reporter.hpp"
#include "state_tables.hpp"

namespace kilopost {
namespace {

/// Trips and collisions are held for at most this many steps.
constexpr Step steps_between_flushes = 2000;

}  // namespace

class Simulation::Run {
 public:
  Run(const Scenario& scenario, const World& world, const EngineOptions& options,
      std::optional<Snapshot> snapshot)
      : present_(scenario, snapshot ? snapshot->step : 0),
        run_(present_.scenario(), options.simd),
        world_(world),
        options_(options),
        reporter_(run_, world),
        balancer_(run_, world, options) {
    // The partition depends on the threads, and must be the same on every rank.
    std::array<std::int64_t, 1> threads{options.threads};
    world_.max(threads);
    options_.threads = static_cast<int>(threads[0]);
    for (int thread = 0; thread < options.threads; ++thread) steppers_.emplace_back(run_);
    const double start = wall_seconds();
    if (snapshot) {
      restore(std::move(*snapshot));
    } else {
      place_initial_state();
    }
    balancer_.note_cost(wall_seconds() - start);
  }

  void advance_to(Step target, Recorder& recorder) {
    if (now_ == 0 && target > 0) reporter_.sample(domain_->blocks, 0, recorder);
    for (Step flushed = now_; now_ < target;) {
      act();
      const Step stop = std::min({target, reporter_.next_due(now_), balancer_.next_check(now_),
                                  next_action(present_.actions(), now_)});
      domain_->advance(now_, stop, steppers_, times_);
      now_ = stop;

      const double start = wall_seconds();
      if (now_ == run_.scenario.time.warmup) {
        reporter_.take_census(domain_->blocks, now_, -1, steppers_.front().tally.totals);
      }
      reporter_.close_bins(domain_->blocks, now_, false, recorder);
      reporter_.sample(domain_->blocks, now_, recorder);
      if (now_ == target || now_ - flushed >= steps_between_flushes) {
        reporter_.flush_events(steppers_, std::exchange(flushed, now_), now_, recorder);
      }
      const double reported = wall_seconds();
      reporting_ += reported - start;
      if (const std::optional<Load> load = balancer_.check(*domain_, now_);
          load && now_ < run_.scenario.time.duration) {
        const double checked = wall_seconds();
        refill(*load, tables_of(run_, run_.layout.columns, domain_->blocks));
        balancer_.note_cost(wall_seconds() - checked);
      }
      balancing_ += wall_seconds() - reported;
    }
  }

  [[nodiscard]] Snapshot snapshot() const {
    Snapshot snapshot{now_, tables_of(run_, run_.layout.columns, domain_->blocks)};
    StateTable& table = snapshot.tables.emplace_back(empty_totals_table());
    table.words = totals(Tally(run_).totals).limbs();
    std::vector<std::int64_t> passed = reporter_.passed;
    world_.sum(passed);
    table.words.insert(table.words.end(), passed.begin(), passed.end());
    if (!world_.is_root()) table.words.clear();
    return snapshot;
  }

  Summary finish(Recorder& recorder) {
    std::vector<Block>& blocks = domain_->blocks;
    reporter_.close_bins(blocks, now_, true, recorder);
    recorder.travel_times(unfinished_travel_times(run_, blocks, now_));
    if (run_.scenario.output.final_state) reporter_.record_final_state(blocks, now_, recorder);
    return summary();
  }

  [[nodiscard]] Summary summary() const {
    const std::vector<Block>& blocks = domain_->blocks;
    Totals unfinished = Tally(run_).totals;
    if (now_ >= run_.scenario.time.warmup) reporter_.take_census(blocks, now_, 1, unfinished);
    for (const Block& block : blocks) count_on_road(run_, block, unfinished);
    count_unfinished_travel_times(run_, blocks, now_, unfinished);
    Totals all = totals(std::move(unfinished));
    for (std::size_t index = 0; index < run_.scenario.classes.size(); ++index) {
      all(index, Count::updates) += all(index, Count::on_road) * now_;
    }
    std::vector<std::int64_t> passed = reporter_.passed;
    world_.sum(passed);
    return summarise(run_.scenario, run_.geometry, std::move(all), passed, now_);
  }

  [[nodiscard]] std::vector<VehicleState> vehicles(double from_m, double to_m) const {
    const Road& road = run_.scenario.road;
    const auto place = [&](double metres) {
      return run_.geometry.scale.position(std::clamp(metres, road.start, road.end()));
    };
    return vehicle_states(run_, domain_->blocks, {place(from_m), place(to_m)});
  }

  [[nodiscard]] std::vector<QueueState> queues() const {
    return queue_states(run_, domain_->blocks, now_);
  }

  [[nodiscard]] std::int64_t updates() {
    std::array<std::int64_t, 1> sum{domain().vehicles * now_};
    for (Stepper& stepper : steppers_) {
      for (std::size_t index = 0; index < run_.scenario.classes.size(); ++index) {
        sum[0] += static_cast<std::int64_t>(stepper.tally.totals(index, Count::updates));
      }
    }
    world_.sum(sum);
    return sum[0];
  }

  [[nodiscard]] Step step() const { return now_; }

  [[nodiscard]] Domain domain() const {
    const Interval stretch = domain_->partition().domain();
    const Scale& scale = run_.geometry.scale;
    Domain own = {scale.kilopost_m(stretch.from), scale.kilopost_m(stretch.to), 0,
                  std::ssize(domain_->blocks)};
    for (const Block& block : domain_->blocks) own.vehicles += vehicles_in(run_, block);
    return own;
  }

  [[nodiscard]] std::vector<PhaseTime> phases() const {
    const SampledSeconds& sampled = steppers_.front().sampled;
    const double all = sampled.entries + sampled.driving + sampled.lane_changes + sampled.passing;
    const double scale = all > 0 ? times_.stepping / all : 0;
    return {{"entries", scale * sampled.entries},
            {"driving", scale * sampled.driving},
            {"lane_changes", scale * sampled.lane_changes},
            {"passing", scale * sampled.passing},
            {"ghosts", times_.ghosts},
            {"waiting", times_.waiting},
            {"reporting", reporting_},
            {"balancing", balancing_}};
  }

 private:
  void lay_out(const Load& load) {
    domain_.reset();
    domain_ =
        std::make_unique<RankDomain>(run_, Partition(run_, load, options_, world_), world_, now_);
  }

  void place_initial_state() {
    lay_out(expected_load(run_, world_.rank(), world_.size()));
    Placement placement(
        run_.scenario, run_.geometry, run_.fleet, world_.rank(), world_.size(),
        [&](std::span<std::int64_t> values) { world_.sum(values); },
        [&](std::span<std::int64_t> values) { world_.sum_before(values); });
    for (Block& block : domain_->blocks) populate(run_, placement, block, steppers_.front().tally);
    reporter_.begin(domain_->blocks, steppers_.front().tally.totals);
    domain_->publish();
  }

  void refill(const Load& load, std::vector<StateTable> tables) {
    lay_out(load);
    fill_from_tables(run_, world_, now_, std::move(tables), *domain_);
    for (Block& block : domain_->blocks) adapt_entries(run_, block);
    domain_->publish();
  }

  void act() {
    const bool changed = present_.catch_up(now_);
    if (changed) follow_change();
    const std::span<const Order> due = at_step(present_.actions().orders, now_);
    if (!due.empty()) {
      std::vector<Order> orders(due.begin(), due.end());
      std::ranges::stable_sort(orders, {}, &Order::id);
      for (Block& block : domain_->blocks) give_orders(run_, orders, now_, block);
    }
    if (changed || !due.empty()) domain_->publish();
  }

  /// The blocks are made anew only if the change calls for other columns or other ghosts.
  void follow_change() {
    const Columns columns = std::move(run_.layout.columns);
    const Reach reach = run_.reach;
    run_.renew();
    if (run_.reach == reach && std::ranges::equal(columns.list(), run_.layout.columns.list(), {},
                                                  &Column::name, &Column::name)) {
      for (Block& block : domain_->blocks) {
        block.resurvey(run_, domain_->partition().grain().epoch(), now_);
        adapt_entries(run_, block);
      }
    } else {
      std::vector<StateTable> tables = tables_of(run_, columns, domain_->blocks);
      const Load load = load_of(run_, world_, table_named("vehicles", tables));
      refill(load, std::move(tables));
      for (Stepper& stepper : steppers_) stepper.refit();
    }
    if (now_ > 0) return;
    for (Block& block : domain_->blocks) show_first_signs(run_, block);
  }

  void restore(Snapshot snapshot) {
    now_ = snapshot.step;
    migrate_format_1(run_, snapshot);
    const StateTable& saved = table_named("totals", snapshot.tables);
    restore_totals(saved);
    const bool has_accounts =
        std::ranges::count(saved.columns, Totals::first_account, &Column::name) > 0;
    const Load load = load_of(run_, world_, table_named("vehicles", snapshot.tables));
    refill(load, std::move(snapshot.tables));
    if (has_accounts || now_ < run_.scenario.time.warmup) return;
    for (const Block& block : domain_->blocks) {  // they count from here on
      post_accounts(run_, block, now_, -1, steppers_.front().tally.totals);
    }
  }

  /// Its one row is the totals, then the counts of the named detectors.
  [[nodiscard]] StateTable empty_totals_table() const {
    std::vector<Column> columns = steppers_.front().tally.totals.columns();
    columns.push_back({.name = "passed", .count = static_cast<int>(reporter_.passed.size())});
    return empty_table("totals", std::move(columns));
  }

  /// A sum that was not saved starts at zero.
  void restore_totals(const StateTable& saved) {
    if (saved.words.empty()) return;  // another rank has the row
    const StateTable wanted = empty_totals_table();
    std::vector<std::int64_t> row(wanted.width);
    ColumnMatch(saved.columns, wanted.columns).copy(saved.words.data(), row);
    steppers_.front().tally.totals.add(row);
    std::ranges::copy(std::span(row).last(reporter_.passed.size()), reporter_.passed.begin());
  }

  /// Of all threads and ranks, each rank starting from `own`.
  [[nodiscard]] Totals totals(Totals own) const {
    Totals all = Tally(run_).totals;
    for (const Stepper& stepper : steppers_) own.add(stepper.tally.totals.limbs());
    std::vector<std::int64_t> limbs = own.limbs();
    world_.sum(limbs);
    all.add(limbs);
    return all;
  }

  Present present_;
  RunConstants run_;
  World world_;
  EngineOptions options_;
  Reporter reporter_;
  Balancer balancer_;
  std::vector<Stepper> steppers_;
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
Summary Simulation::summary() const { return run_->summary(); }
std::vector<VehicleState> Simulation::vehicles(double from_m, double to_m) const {
  return run_->vehicles(from_m, to_m);
}
std::vector<QueueState> Simulation::queues() const { return run_->queues(); }
std::int64_t Simulation::updates() const { return run_->updates(); }
Step Simulation::step() const { return run_->step(); }
Domain Simulation::domain() const { return run_->domain(); }
std::vector<PhaseTime> Simulation::phases() const { return run_->phases(); }

}  // namespace kilopost
