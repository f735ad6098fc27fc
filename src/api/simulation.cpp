#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <bit>
#include <cstring>

#include "behind.hpp"
#include "kilopost/output/csv.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/scenario/describe.hpp"
#include "kilopost/study/live_run.hpp"

namespace kilopost::api {
namespace {

using Kind = Order::Kind;

constexpr std::array<std::pair<Kind, std::vector<double> Orders::*>, 4> order_kinds = {
    {{Kind::acceleration, &Orders::acceleration},
     {Kind::desired_speed, &Orders::desired_speed},
     {Kind::time_gap, &Orders::time_gap},
     {Kind::lane, &Orders::lane}}};

std::vector<Vehicle> as_vehicles(const std::vector<VehicleState>& states) {
  static_assert(sizeof(Vehicle) == sizeof(VehicleState), "they have the same members");
  std::vector<Vehicle> vehicles(states.size());
  if (!states.empty()) std::memcpy(vehicles.data(), states.data(), states.size() * sizeof(Vehicle));
  return vehicles;
}

DetectorReading as_reading(const DetectorRow& row) {
  return {row.begin_s,
          row.end_s,
          row.count,
          row.flow_veh_h,
          row.occupancy,
          row.speed_km_h,
          row.harmonic_speed_km_h,
          row.density_veh_km};
}

}  // namespace

struct Simulation::State {
  LiveRun run;
  std::function<void(double)> progress;

  ~State() {
    try {
      run.close();
    } catch (const std::exception&) {
      // Without summary.json the folder does not pass for complete.
    }
  }
};

Simulation::Simulation(const Scenario& scenario, const std::filesystem::path& folder,
                       const RunOptions& options)
    : state_(translated([&] {
        return new State{{scenario.state_->editor, job_of(folder, options)}, options.progress};
      })) {}

Simulation::Simulation(std::unique_ptr<State> state) : state_(std::move(state)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

double Simulation::time_s() const {
  return to_millionths(static_cast<double>(state_->run.simulation().step()) * step_s());
}
double Simulation::step_s() const { return state_->run.scenario().time.step; }
double Simulation::duration_s() const {
  return to_millionths(static_cast<double>(state_->run.scenario().time.duration) * step_s());
}
bool Simulation::finished() const { return state_->run.finished(); }

std::vector<std::string> Simulation::classes() const {
  std::vector<std::string> names(state_->run.scenario().classes.size());
  std::ranges::transform(state_->run.scenario().classes, names.begin(), &VehicleClass::name);
  return names;
}

void Simulation::advance(const std::string& time) {
  step(translated([&] { return parse_steps(time, state_->run.scenario().time, "advance"); }));
}

void Simulation::step(std::int64_t steps) {
  translated([&] {
    state_->run.advance(steps, [&] {
      if (state_->progress) state_->progress(time_s() / duration_s());
    });
  });
}

void Simulation::close() {
  translated([&] { state_->run.close(); });
}

Simulation Simulation::fork() const {
  return Simulation(translated([&] { return std::make_unique<State>(*state_); }));
}

std::vector<Vehicle> Simulation::vehicles() const { return as_vehicles(state_->run.vehicles()); }

std::vector<Vehicle> Simulation::vehicles(double from_m, double to_m) const {
  if (!(from_m <= to_m)) throw InputError("a stretch must not end before its start");
  return as_vehicles(state_->run.simulation().vehicles(from_m, to_m));
}

DetectorReading Simulation::detector(const std::string& name) const {
  return detector(name, all_lanes);
}

DetectorReading Simulation::detector(const std::string& name, int lane) const {
  return as_reading(translated([&] { return state_->run.detector(name, lane); }));
}

Queue Simulation::queue(const std::string& name) const {
  return std::bit_cast<Queue>(translated([&] { return state_->run.queue(name); }));
}

std::map<std::string, double> Simulation::totals() const {
  std::map<std::string, double> totals;
  for (const SummaryNumber& number : state_->run.totals()) {
    totals[fmt::to_string(fmt::join(number.path, "."))] =
        std::visit([](auto value) { return static_cast<double>(value); }, number.value);
  }
  return totals;
}

void Simulation::set(const std::string& key, const std::string& value) {
  translated([&] { state_->run.set(key + '=' + value); });
}

void Simulation::order(const std::vector<std::int64_t>& ids, const Orders& orders) {
  std::vector<Order> all;
  for (const auto& [kind, member] : order_kinds) {
    const std::vector<double>& values = orders.*member;
    if (values.empty()) continue;
    if (values.size() != 1 && values.size() != ids.size()) {
      throw InputError(fmt::format("{}: {} values for {}", name_of(kind), values.size(),
                                   counted(std::ssize(ids), "vehicle")));
    }
    for (std::size_t index = 0; index < ids.size(); ++index) {
      const double value = values[index % values.size()];
      if (!std::isfinite(value)) {
        throw InputError(
            fmt::format("{} of vehicle {}: {} is no number", name_of(kind), ids[index], value));
      }
      all.push_back({0, ids[index], kind, value});
    }
  }
  translated([&] { state_->run.order(std::move(all)); });
}

void Simulation::hand_back(const std::vector<std::int64_t>& ids,
                           const std::vector<std::string>& kinds) {
  std::vector<std::string_view> names;
  std::vector<Order> all;
  for (const auto& [kind, member] : order_kinds) {
    names.push_back(name_of(kind));
    if (!kinds.empty() && std::ranges::count(kinds, names.back()) == 0) continue;
    for (const std::int64_t id : ids) all.push_back({0, id, kind, Order::hand_back});
  }
  for (const std::string& kind : kinds) {
    if (std::ranges::count(names, kind) > 0) continue;
    throw InputError(fmt::format("'{}' is none of {}", kind, fmt::join(names, ", ")));
  }
  translated([&] { state_->run.order(std::move(all)); });
}

void Simulation::save_scenario(const std::filesystem::path& folder) const {
  translated([&] { state_->run.save_scenario(folder); });
}

std::vector<std::string> Simulation::take_warnings() { return state_->run.take_warnings(); }

}  // namespace kilopost::api
