// The resolved scenario repeats its original to the bit.
#include <sstream>

#include "fixture.hpp"

namespace kilopost {
namespace {

/// Prints every member of a scenario, exactly.
class Dump {
 public:
  explicit Dump(const Scenario& s) {
    out_ << std::hexfloat;
    all(s.seed, s.time.step, s.time.duration, s.time.warmup, s.time.clock_start, s.road, s.classes,
        s.initial.count, s.initial.speed, s.initial.placement, s.initial.listed, s.inflow,
        s.detectors.all(), s.output.final_state, s.output.trips, s.output.field,
        s.output.trajectories, s.safety.time_to_collision, s.safety.hard_braking);
  }
  [[nodiscard]] std::string text() const { return out_.str(); }

 private:
  template <class... T>
  void all(const T&... values) {
    (add(values), ...);
    out_ << '\n';
  }
  template <class T>
  void add(const T& value) {
    if constexpr (std::is_enum_v<T>) {
      out_ << static_cast<int>(value) << ' ';
    } else {
      out_ << value << ' ';
    }
  }
  template <class T>
  void add(const std::vector<T>& values) {
    for (const T& value : values) all(value);
  }
  template <class T>
  void add(const std::optional<T>& value) {
    value ? all(*value) : all("none");
  }
  void add(const Curve& curve) {
    for (const Curve::Point& point : curve.points) all(point.at, point.value);
  }
  void add(const Distribution& d) { all(d.shape, d.first, d.second); }
  void add(const ModelChoice& m) { all(m.model, m.values, m.speeds); }
  void add(const Variant& v) {
    all(v.weight, v.vehicle, v.assist, v.following, v.lane_change, v.grade_response);
  }
  void add(const VehicleClass& c) { all(c.name, c.share, c.variants); }
  void add(const Inflow& i) {
    all(i.rule, i.flow, i.arrivals, i.lane, i.min_gap, i.min_speed, i.speed);
  }
  void add(const Section& s) { all(s.from, s.to, s.lanes, s.side, s.speed_limit, s.begin, s.end); }
  void add(const Closure& c) { all(c.lanes, c.from, c.to, c.begin, c.end); }
  void add(const Meter& m) {
    all(m.rate, m.alinea, m.at, m.target_occupancy, m.gain, m.min_rate, m.max_rate, m.period);
  }
  void add(const OnRamp& r) { all(r.name, r.at, r.merge_length, r.inflow, r.meter); }
  void add(const OffRamp& r) { all(r.name, r.at, r.share, r.side); }
  void add(const Road& r) {
    all(r.start, r.length, r.lanes, r.boundary, r.keep, r.speed_limit, r.look_ahead, r.cell,
        r.grade, r.sections, r.closures, r.on_ramps, r.off_ramps);
  }
  void add(const PlacedVehicle& v) { all(v.id, v.vehicle_class, v.lane, v.position, v.speed); }
  void add(const Detector& d) { all(d.name, d.at, d.period, d.named); }
  void add(const Output::Field& f) { all(f.dx, f.dt); }
  void add(const Output::Trajectories& t) { all(t.every, t.from, t.to, t.begin, t.end, t.sample); }

  std::ostringstream out_;
};

class Resolved : public InputFolder {
 protected:
  /// Saves it as a run would, and gives its text.
  static std::string expect_repeats(const LoadedScenario& first) {
    std::filesystem::remove_all("out");
    std::filesystem::create_directories("out/inputs");
    for (const InputFile& file : first.files) {
      std::filesystem::copy(file.source, "out/" + file.copy);
    }
    const LoadedScenario second = load_scenario(write("out/scenario.yaml", first.resolved_yaml));
    EXPECT_EQ(Dump(second.scenario).text(), Dump(first.scenario).text());
    EXPECT_EQ(second.resolved_yaml, first.resolved_yaml);
    return first.resolved_yaml;
  }
};

TEST_F(Resolved, RepeatsAScenarioWithEveryFeature) {
  write("a/data.csv", "time,flow_veh_h,share\n6:00,1000.1,0.1\n6:20,700,0.3\n");
  write("b/data.csv", "km,elevation\n465,100\n467.3,131.7\n480,90\n");
  write("v.csv", "id,class,lane,position,speed\n3,null,1,465200.1,3.3\n");
  const LoadedScenario loaded = load_scenario(write("s.yaml", R"(seed: 0xFF
time: {step: 0.05, duration: 1 h, start: 5:55}
road:
  start: 465.15 kp
  length: 7 mi
  lanes: 3
  grade: {file: b/data.csv}
  sections: [{from: 470 km, to: 471 km, lanes: 2, speed_limit: 50 mph, begin: 6:10}]
  closures: [{from: 468 km, to: 468.1 km, lanes: [1], end: 10 min}]
  on_ramps:
    - {name: "東: #1", at: 466.333 km, inflow: {flow: {file: a/data.csv}}, meter: {model: alinea}}
  off_ramps: [{name: no, at: 469 km, share: {file: a/../a/data.csv}}]
classes:
  "null": {share: 0, following: {model: gm, gain: {uniform: [9, 11]}}, assist: {ratio: 1}}
  'a "b" \':
    share: rest
    following: {model: idm, time_gap: {normal: [1.2, 0.1]}}
    lane_change: {model: lmrs}
    grade_response: {model: recognition}
    variants:
      - {weight: 0.1, delay: 0.15 s, following: {accel: 2}}
      - {name: "1", following: {time_gap: 1}, lane_change: {model: mobil}, grade_response: null}
initial: {file: v.csv}
inflow: {rule: gap, min_gap: 45 m}
detectors: [{every: 0.7 mi}, {at: 466 km}]
output: {trips: yes, field: {dx: 100, dt: 30}, trajectories: {from: 6:00, to: 470 km}}
)"));
  EXPECT_EQ(loaded.files.size(), 3);
  EXPECT_THAT(expect_repeats(loaded),
              AllOf(HasSubstr("inputs/data.csv"), HasSubstr("inputs/data-2.csv"),
                    HasSubstr("look_ahead: 500 m")));
}

TEST_F(Resolved, LeavesWhatVariantsShareToTheirClass) {
  expect_repeats(load_scenario(write("s.yaml", motorway),
                               {"classes.car={share: rest, following: {model: gm}, variants: "
                                "[{following: {gain: 9}}, {following: {gain: 8}}]}"}));
  const Scenario changed =
      load_scenario("out/scenario.yaml", {"classes.car.following.l=2"}).scenario;
  EXPECT_EQ(value_of(changed.classes[0].variants[1].following, "l").first, 2);
  EXPECT_EQ(value_of(changed.classes[0].variants[1].following, "closing_gain").first, 8);
}

TEST_F(Resolved, RepeatsACellularScenario) {
  expect_repeats(load_scenario(
      write("s.yaml", cellular_ring),
      {"road.cell=0.7 m", "time.step=0.3 s", "time.duration=3 s",
       "classes.car.following={model: snfs}",
       "initial={density: 0.3 veh/cell, speed: 3 cells/step}", "output.trajectories={}"}));
}

TEST_F(Resolved, RepeatsTheSharedScenarios) {
  const char* variable = std::getenv("KILOPOST_SHARED");
  const std::filesystem::path folder = std::filesystem::path(KILOPOST_SOURCE_DIR) /
                                       (variable != nullptr ? variable : "../shared") / "scenarios";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  for (const char* name :
       {"corridor", "long_highway", "nasch_acc", "real_sag", "signalled", "single_lane"}) {
    expect_repeats(load_scenario(folder / (std::string(name) + ".yaml")));
  }
}

}  // namespace
}  // namespace kilopost
