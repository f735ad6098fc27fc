// A checked scenario in SI units. Positions are metres on the road's own kiloposts, on cellular
// roads too. Times that fall on steps are counted in steps from the start of the run.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "kilopost/models/parameter.hpp"
#include "kilopost/scenario/detectors.hpp"

namespace kilopost {

using Step = std::int64_t;
inline constexpr Step never = std::numeric_limits<Step>::max();
inline constexpr int max_lanes = 12;

/// A parameter's value, drawn once per vehicle. Every possible draw lies within its bounds.
struct Distribution {
  enum class Shape { fixed, normal, uniform };
  Shape shape = Shape::fixed;
  double first = 0;   // the value, the mean or the low end
  double second = 0;  // the standard deviation (cut at three) or the high end

  [[nodiscard]] double lowest() const;
  [[nodiscard]] double highest() const;
  bool operator==(const Distribution&) const = default;
};

/// A function of time (s) or position (m): linear between its points and constant beyond them.
/// Two points at one place make a jump. An empty curve is zero.
struct Curve {
  struct Point {
    double at = 0;
    double value = 0;
    bool operator==(const Point&) const = default;
  };
  std::vector<Point> points;  // `at` never decreases

  /// At a jump, the value after it.
  [[nodiscard]] double operator()(double at) const;
  bool operator==(const Curve&) const = default;
};

struct ModelChoice {
  const ModelInfo* model = nullptr;  // null where the class has no such model
  std::vector<Distribution> values;  // one for each of model->parameters
  Curve speeds;                      // m/s over time, for a Unit::speed_file parameter
  bool operator==(const ModelChoice&) const = default;
};

/// A class with one of its variants applied. A class without variants has exactly one.
struct Variant {
  double weight = 1;                  // the weights of a class sum to 1
  std::vector<Distribution> vehicle;  // one for each of vehicle_parameters(), on any road
  std::vector<Distribution> assist;   // one for each of assist_parameters(); ratio 0 without one
  ModelChoice following;
  ModelChoice lane_change;
  ModelChoice grade_response;
  ModelChoice powertrain;  // always one, with Output::energy
  bool operator==(const Variant&) const = default;
};

struct VehicleClass {
  std::string name;
  Curve share;  // over time, with `rest` worked out: at any time the shares sum to 1
  std::vector<Variant> variants;
  bool operator==(const VehicleClass&) const = default;
};

struct Inflow {
  enum class Rule { flow, gap };
  enum class Arrivals { even, poisson };
  enum class Lane { each, random };
  Rule rule = Rule::flow;
  Curve flow;  // veh/s over time, for the whole carriageway or ramp
  Arrivals arrivals = Arrivals::even;
  Lane lane = Lane::each;
  double min_gap = 0;           // gap rule
  double min_speed = 0;         // gap rule
  std::optional<double> speed;  // the most at which vehicles enter
  bool operator==(const Inflow&) const = default;
};

/// What the road beyond the end takes, over time.
struct Outflow {
  Curve capacity;  // veh/s
  std::optional<Curve> speed;
  bool operator==(const Outflow&) const = default;
};

struct Section {
  enum class Side { slow, fast };
  double from = 0;
  double to = 0;
  std::optional<int> lanes;  // sections that set it do not overlap
  Side side = Side::slow;
  std::optional<double> speed_limit;
  Step begin = 0;  // of all but the lanes
  Step end = never;
  double compliance = 1;       // the share of drivers who heed the limit
  double speed_factor = 1;     // on each driver's desired speed
  double time_gap_factor = 1;  // and on its time gap
  bool lane_changes = true;
  bool is_shoulder = false;  // the lanes that it adds have opening times, as closures
  bool operator==(const Section&) const = default;
};

struct Closure {
  std::vector<int> lanes;  // as numbered at `from`
  double from = 0;
  double to = 0;
  Step begin = 0;
  Step end = never;
  bool operator==(const Closure&) const = default;
};

/// Lanes that some classes keep out of.
struct Restriction : Closure {
  std::vector<bool> barred;  // for each class
  bool operator==(const Restriction&) const = default;
};

/// A ramp's signal. Rates are veh/s. ALINEA sets, each period,
/// rate += gain (target_occupancy - occupancy at `at`), kept from min_rate to max_rate.
struct Meter {
  double rate = 0;  // fixed, or ALINEA's first (max_rate)
  bool alinea = false;
  double at = 0;  // within 1 km of the ramp's start
  double target_occupancy = 0;
  double gain = 0;  // veh/s per unit of occupancy
  double min_rate = 0;
  double max_rate = 0;
  Step period = 0;
  std::optional<double> storage;  // the length of queue beyond which the signal lets it go
  double setback = 0;             // from the signal to the ramp's start
  bool operator==(const Meter&) const = default;
};

/// Its merge lane runs from `at` to `at + merge_length`, clear of other merge lanes and of any
/// change in the number of lanes. With no length, it is the lanes that a section adds there.
struct OnRamp {
  std::string name;
  double at = 0;
  double merge_length = 0;
  Inflow inflow;
  std::optional<Meter> meter;
  Section::Side side = Section::Side::slow;
  bool operator==(const OnRamp&) const = default;
};

/// It takes the lanes that end there on its side, or else is reached from the outermost one.
struct OffRamp {
  std::string name;
  double at = 0;
  Curve share;  // over time, of the vehicles that approach it
  Section::Side side = Section::Side::slow;
  std::optional<Curve> capacity = {};  // veh/s over time, at its far end
  double storage = 0;                  // the length of queue that each of its lanes holds
  int lanes = 1;                       // from which it is taken, unless more end there
  bool operator==(const OffRamp&) const = default;
};

struct Road {
  enum class Boundary { open, ring };
  enum class Keep { left, right };
  double start = 0;
  double length = 0;
  int lanes = 1;
  Boundary boundary = Boundary::open;
  Keep keep = Keep::left;
  std::optional<double> speed_limit;
  double look_ahead = 500;
  double cell = 0;  // 0 on a continuous road
  Curve grade;      // rise over run, by position
  std::vector<Section> sections;
  std::vector<Closure> closures;
  std::vector<OnRamp> on_ramps;    // by position
  std::vector<OffRamp> off_ramps;  // by position
  std::vector<Restriction> restrictions;

  [[nodiscard]] double end() const { return start + length; }
  [[nodiscard]] bool is_ring() const { return boundary == Boundary::ring; }
  [[nodiscard]] bool is_cellular() const { return cell > 0; }
  bool operator==(const Road&) const = default;
};

struct PlacedVehicle {
  std::int64_t id = 0;  // unique, not negative
  std::size_t vehicle_class = 0;
  int lane = 1;
  double position = 0;  // from road.start up to, not including, road.end()
  double speed = 0;
  bool operator==(const PlacedVehicle&) const = default;
};

struct Initial {
  enum class Placement { even, random };
  /// Spread over the lanes that run the whole road, the slower ones taking any remainder.
  /// They fit even if each is as long as the longest vehicle.
  std::int64_t count = 0;
  double speed = 0;
  Placement placement = Placement::even;
  std::vector<PlacedVehicle> listed;  // from a file, by position; count is then 0
  bool operator==(const Initial&) const = default;
};

struct Output {
  struct Field {
    double dx = 0;
    Step dt = 0;
    bool operator==(const Field&) const = default;
  };
  struct Trajectories {
    Step every = 1;
    double from = 0;  // the stretch of road
    double to = 0;
    Step begin = 0;  // the stretch of time
    Step end = never;
    double sample = 1;  // the fraction of the vehicles
    bool operator==(const Trajectories&) const = default;
  };
  struct TimedStretch {
    std::string name;
    double from = 0;
    double to = 0;
    bool operator==(const TimedStretch&) const = default;
  };
  bool final_state = false;
  bool trips = false;
  bool energy = false;
  Step queue_period = never;  // never on a road that has no queues
  std::vector<TimedStretch> travel_times;
  std::optional<Field> field;
  std::optional<Trajectories> trajectories;
  bool operator==(const Output&) const = default;
};

/// The thresholds of the safety measures.
struct Safety {
  double time_to_collision = 3;  // s
  double hard_braking = 3;       // m/s2
  bool operator==(const Safety&) const = default;
};

struct Time {
  double step = 0.1;  // s
  Step duration = 0;
  Step warmup = 0;
  double clock_start = 0;  // s after midnight at step 0; curves and outputs count from step 0
  bool operator==(const Time&) const = default;
};

/// What drivers are told along stretches of the road.
struct Signs {
  std::vector<Section> sections;  // without their lanes
  std::vector<Closure> closures;
  std::vector<Restriction> restrictions;
  bool operator==(const Signs&) const = default;
};

/// What one key of `changes` alters. An empty flow stands for the one in force.
struct Change {
  Step at = 0;
  Signs lifted;
  Signs imposed;
  std::optional<Inflow> inflow;
  std::vector<OnRamp> on_ramps;
  std::vector<OffRamp> off_ramps;
  bool operator==(const Change&) const = default;
};

/// It holds until the vehicle's next order of the same kind.
struct Order {
  enum class Kind : std::uint8_t { acceleration, desired_speed, time_gap, lane };
  static constexpr double hand_back = std::numeric_limits<double>::infinity();
  Step at = 0;
  std::int64_t id = 0;
  Kind kind = Kind::acceleration;
  double value = hand_back;
  bool operator==(const Order&) const = default;
};

/// What is done to a run as it goes, each just before its step. Both lists are in order of time.
struct Actions {
  std::vector<Change> changes;
  std::vector<Order> orders;
  bool may_grow = false;      // at their ends, or among those still to come
  bool takes_orders = false;  // vehicles have the state for them
  bool operator==(const Actions&) const = default;
};

struct Scenario {
  std::uint64_t seed = 0;
  Time time;
  Road road;
  std::vector<VehicleClass> classes;
  Initial initial;
  std::optional<Inflow> inflow;
  Detectors detectors;
  Output output;
  Safety safety;
  Actions actions;
  std::optional<Outflow> outflow = {};
  bool even_shares = false;  // classes and exits are dealt out, and not left to chance
  bool operator==(const Scenario&) const = default;
};

/// Whether vehicles arrive on their own time, and so may have to wait.
inline bool has_arrivals(const Scenario& scenario) {
  return (scenario.inflow && scenario.inflow->rule == Inflow::Rule::flow) ||
         !scenario.road.on_ramps.empty();
}

}  // namespace kilopost
