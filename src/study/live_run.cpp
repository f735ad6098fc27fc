#include "kilopost/study/live_run.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <utility>

#include "driver.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/suggestion.hpp"

namespace kilopost {
namespace {

[[noreturn]] void refuse_name(std::string_view what, const std::string& name,
                              const std::vector<std::string_view>& names) {
  throw InputError(fmt::format("there is no {} {}{}", what, input::quote(name),
                               names.empty() ? "" : input::suggestion(name, names)));
}

/// Of the vehicles that the orders name, by id.
std::vector<const VehicleState*> addressees(const std::vector<VehicleState>& vehicles,
                                            const std::vector<Order>& by_id) {
  std::vector<const VehicleState*> found(by_id.size());
  for (const VehicleState& vehicle : vehicles) {
    for (const Order& order : orders_for(by_id, vehicle.id)) {
      found[static_cast<std::size_t>(&order - by_id.data())] = &vehicle;
    }
  }
  return found;
}

int lanes_beside(const Road& road, double position) {
  for (const Section& section : road.sections) {
    if (section.lanes && section.from <= position && position < section.to) return *section.lanes;
  }
  return road.lanes;
}

}  // namespace

/// Keeps each detector's last rows and the warnings, and passes all rows on.
struct LiveRun::Readings final : Recorder, Observer {
  void detectors(std::span<const DetectorRow> rows) override {
    for (const DetectorRow& row : rows) {
      (latest[row.detector->name][row.lane] = row).detector = nullptr;
    }
    if (files != nullptr) files->detectors(rows);
  }
  void field(std::span<const FieldRow> rows) override {
    if (files != nullptr) files->field(rows);
  }
  void trajectories(std::span<const VehicleRow> rows) override {
    if (files != nullptr) files->trajectories(rows);
  }
  void trips(std::span<const TripRow> rows) override {
    if (files != nullptr) files->trips(rows);
  }
  void travel_times(std::span<const TravelTimeRow> rows) override {
    if (files != nullptr) files->travel_times(rows);
  }
  void queues(std::span<const QueueRow> rows) override {
    if (files != nullptr) files->queues(rows);
  }
  void collisions(std::span<const CollisionRow> rows) override {
    if (files != nullptr) files->collisions(rows);
  }
  void warn(const std::string& text) override { warnings.push_back(text); }

  Recorder* files = nullptr;
  std::map<std::string, std::map<int, DetectorRow>> latest;
  std::vector<std::string> warnings;
  Pacer pacer{World(), 0, 0.1};
};

struct LiveRun::Files {
  explicit Files(LiveRun& run)
      : folder(run.editor_.loaded(), run.alone_, run.options_,
               provenance_of(run.alone_, run.options_), *run.readings_) {
    folder.open();
    driver.emplace(run.scenario(), run.alone_, run.options_, *run.readings_, folder,
                   *run.simulation_, 0);
    run.readings_->files = &driver->recorder();
  }

  RunFolder folder;
  std::optional<Driver> driver;
};

LiveRun::LiveRun(const ScenarioEditor& scenario, RunOptions options)
    : editor_(scenario), options_(std::move(options)), readings_(std::make_unique<Readings>()) {
  editor_.expect_actions();
  const Needs needs = estimate_needs(this->scenario());
  require_possible(this->scenario(), alone_, options_, needs);
  options_.engine.threads =
      static_cast<int>(std::min<std::int64_t>(options_.engine.threads, needs.cores));
  options_.checkpoint_when_stopped = hdf5_available();
  simulation_ = std::make_unique<Simulation>(this->scenario(), alone_, options_.engine);
  if (!options_.folder.empty()) files_ = std::make_unique<Files>(*this);
}

LiveRun::LiveRun(const LiveRun& other)
    : editor_(other.editor_),
      options_(other.options_),
      readings_(std::make_unique<Readings>(*other.readings_)) {
  other.require_open();
  options_.folder.clear();
  readings_->files = nullptr;
  readings_->warnings.clear();
  simulation_ = std::make_unique<Simulation>(scenario(), alone_, options_.engine,
                                             other.simulation_->snapshot());
}

LiveRun::~LiveRun() = default;

void LiveRun::require_open() const {
  if (closed_) throw InputError(finished() ? "the run has finished" : "the run has been closed");
}

void LiveRun::advance(Step steps, const std::function<void()>& between) {
  require_open();
  if (steps < 0) throw InputError("a run cannot go back; fork it before trying something");
  const Step last =
      simulation_->step() + std::min(steps, scenario().time.duration - simulation_->step());
  while (simulation_->step() < last) {
    vehicles_.reset();
    const double begun_s = wall_seconds();
    closed_ = true;  // if this fails, as on a full disk, the state is no longer whole
    readings_->pacer.advance(*simulation_, last, *readings_);
    closed_ = false;
    readings_->pacer.agree(false);
    loop_seconds_ += wall_seconds() - begun_s;
    if (simulation_->step() < last) between();
  }
  if (finished()) close();
}

void LiveRun::close() {
  const std::unique_ptr<Files> files = std::move(files_);
  readings_->files = nullptr;
  if (files) files->folder.amend(inputs(), scenario());
  if (std::exchange(closed_, true)) return;
  if (files && files->driver) {
    options_.stop_at = finished() ? std::nullopt : std::optional(simulation_->step());
    files->driver->flush();
    summary_ = files->driver->conclude(finished() ? "" : "its caller", loop_seconds_).summary;
  } else if (finished()) {
    Recorder discard;
    summary_ = simulation_->finish(discard);
  }
}

DetectorRow LiveRun::detector(const std::string& name, int lane) const {
  if (const auto rows = readings_->latest.find(name); rows != readings_->latest.end()) {
    if (const auto row = rows->second.find(lane); row != rows->second.end()) return row->second;
    throw InputError(fmt::format("detector {} has no lane {}", input::quote(name), lane));
  }
  const std::vector<Detector> all = scenario().detectors.all();
  if (std::ranges::find(all, name, &Detector::name) != all.end()) {
    return {nullptr, lane, 0, 0, 0, NAN, NAN, NAN, NAN, NAN};
  }
  std::vector<std::string_view> names(all.size());
  std::ranges::transform(all, names.begin(), &Detector::name);
  refuse_name("detector", name, names);
}

QueueState LiveRun::queue(const std::string& name) const {
  std::vector<std::string_view> names{"start"};
  for (const OnRamp& ramp : scenario().road.on_ramps) names.emplace_back(ramp.name);
  for (const OffRamp& ramp : scenario().road.off_ramps) names.emplace_back(ramp.name);
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) refuse_name("entry or exit", name, names);
  return simulation_->queues()[static_cast<std::size_t>(found - names.begin())];
}

const std::vector<VehicleState>& LiveRun::vehicles() {
  if (!vehicles_) vehicles_ = simulation_->vehicles(-HUGE_VAL, HUGE_VAL);
  return *vehicles_;
}

void LiveRun::set(const std::string& assignment) {
  if (!finished()) require_open();
  for (const std::string& doubt : editor_.set(simulation_->step(), assignment)) {
    readings_->warn(doubt);
  }
}

void LiveRun::order(std::vector<Order> orders) {
  if (!finished()) require_open();
  std::ranges::stable_sort(orders, {}, &Order::id);
  const std::vector<const VehicleState*> found = addressees(vehicles(), orders);
  std::vector<Order> given;
  for (std::size_t index = 0; index < orders.size(); ++index) {
    Order& order = orders[index];
    order.at = simulation_->step();
    if (found[index] == nullptr) {
      if (order.value == Order::hand_back) continue;  // it has left
      throw InputError(fmt::format("vehicle {} is not on the road", order.id));
    }
    std::string fault = why_no_order(scenario(), order);
    if (fault.empty() && order.kind == Order::Kind::lane && order.value != Order::hand_back) {
      const int lanes = lanes_beside(scenario().road, found[index]->position_m);
      if (order.value > lanes) fault = fmt::format("the road has {} there", counted(lanes, "lane"));
    }
    if (!fault.empty()) {
      throw InputError(fmt::format("{} of vehicle {}: {}", name_of(order.kind), order.id, fault));
    }
    given.push_back(order);
  }
  editor_.add(given);
}

Inputs LiveRun::inputs() const {
  Inputs inputs{editor_.copies(), {}};
  inputs.copies[std::string(file_name::scenario)] = editor_.yaml();
  for (const InputFile& file : editor_.loaded().files) inputs.sources.push_back(file.source);
  return inputs;
}

void LiveRun::save_scenario(const std::filesystem::path& folder) const {
  const Inputs all = inputs();
  make_folder(folder);
  if (const std::string name = first_in_the_way(folder, all); !name.empty()) {
    throw InputError(folder.string() + " already holds " + name + "; choose another folder");
  }
  store_inputs(folder, all);
}

std::vector<std::string> LiveRun::take_warnings() { return std::exchange(readings_->warnings, {}); }

}  // namespace kilopost
