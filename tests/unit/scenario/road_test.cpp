// Geometry, demand, clock times and detectors.
#include "fixture.hpp"

namespace kilopost {
namespace {

const std::string ramp_a = "road.on_ramps.a={at: 2 km, inflow: {flow: 900 veh/h/lane}}";
const std::string drop_at_5km = "road.sections.drop={from: 5 km, to: 6 km, lanes: 1}";

class Roads : public InputFolder {
 protected:
  static std::vector<std::string> detector_names(const Overrides& overrides) {
    std::vector<std::string> names;
    for (const Detector& each : load(overrides).detectors.all()) names.push_back(each.name);
    return names;
  }

  /// In minutes since the start.
  static std::pair<Step, Step> closed(const std::string& start, const std::string& times) {
    const Closure closure =
        load({"time.start=" + start,
              "road.closures.0={lanes: [1, 2], from: 0, to: 50, " + times + "}"})
            .road.closures.at(0);
    return {closure.begin / 600, closure.end == never ? never : closure.end / 600};
  }
};

TEST_F(Roads, FlowsPerLaneCountTheLanesAtTheEntry) {
  const Scenario scenario =
      load({"road.sections.0={from: 0, to: 1 km, lanes: 4}", ramp_a,
            "inflow={flow: 1800 veh/h/lane, speed: 90 km/h}",
            "road.on_ramps.b={at: 1 km, inflow: {rule: gap, min_gap: 45 m}}"});
  EXPECT_EQ(scenario.inflow->flow(0), 2);
  EXPECT_EQ(scenario.inflow->speed, 25);
  EXPECT_EQ(scenario.road.on_ramps[0].inflow.min_gap, 45);
  EXPECT_EQ(scenario.road.on_ramps[1].inflow.flow(0), 0.25);
}

TEST_F(Roads, InitialDensityFillsTheThroughLanes) {
  EXPECT_EQ(load({"initial.density=20.03 veh/km/lane"}).initial.count, 401);
  EXPECT_EQ(load({"initial.density=20 veh/km"}).initial.count, 200);
  EXPECT_EQ(load({"initial.density=20 veh/km/lane", drop_at_5km}).initial.count, 200);
  EXPECT_EQ(load({"initial.count=1666"}).initial.count, 1666);  // 2 x floor(10 km / 12 m)
}

TEST_F(Roads, Meters) {
  const Meter alinea = *load({ramp_a, "road.on_ramps.a.meter={model: alinea, gain: 72 veh/h}"})
                            .road.on_ramps[0]
                            .meter;
  EXPECT_TRUE(alinea.alinea);
  EXPECT_EQ(alinea.at, 2350);
  EXPECT_EQ(alinea.gain, 2);
  EXPECT_EQ(alinea.rate, 0.5);
  EXPECT_EQ(alinea.period, 600);
  EXPECT_EQ(load({ramp_a, "road.on_ramps.a.meter.rate=900 veh/h"}).road.on_ramps[0].meter->rate,
            0.25);
}

TEST_F(Roads, ClockTimesAreRelativeToTheStart) {
  using Minutes = std::pair<Step, Step>;
  EXPECT_EQ(closed("05:30", "begin: 6:00, end: 45 min"), Minutes(30, 45));
  EXPECT_EQ(closed("05:30", "begin: 5:00, end: 6:00"), Minutes(0, 30));
  EXPECT_EQ(closed("05:30", "begin: 2:00, end: 3:00"), Minutes(1230, 1290));
  EXPECT_EQ(closed("23:00", "begin: 23:50, end: 0:10"), Minutes(50, 70));
  EXPECT_EQ(closed("23:00", "begin: 0:10, end: 25:00"), Minutes(70, 120));
  EXPECT_EQ(closed("23:00", "begin: 10:00, end: 25:00"), Minutes(0, 120));
  EXPECT_EQ(closed("23:00", "begin: 1:00"), Minutes(120, never));
  EXPECT_EQ(closed("00:00", "begin: 20:00, end: 8:00"), Minutes(1200, 1920));
}

TEST_F(Roads, DetectorSeries) {
  EXPECT_THAT(detector_names({"road.start=-2.5 km", "detectors=[{every: 2.5 km}]"}),
              ElementsAre("0kp", "2.5kp", "5kp", "7.5kp"));
  EXPECT_THAT(
      detector_names({"road.boundary=ring", "detectors=[{every: 5 km}, {name: end, at: 10 km}]"}),
      ElementsAre("0kp", "end", "5kp"));
  EXPECT_THAT(detector_names({"road.boundary=ring", "detectors=[{every: 4 km}]"}),
              ElementsAre("0kp", "4kp", "8kp"));
  EXPECT_THAT(detector_names({"detectors=[{every: 0.1 m, from: 1 m, to: 1.3 m}]"}),
              ElementsAre("0.001kp", "0.0011kp", "0.0012kp", "0.0013kp"));
}

TEST_F(Roads, TrajectoriesTakePositionsOrTimes) {
  const auto trajectories =
      *load({"output.trajectories={from: 1 min, to: 2 km, every: 1 s}"}).output.trajectories;
  EXPECT_EQ(trajectories.begin, 600);
  EXPECT_EQ(trajectories.from, 0);
  EXPECT_EQ(trajectories.to, 2000);
  EXPECT_EQ(trajectories.every, 10);
}

TEST_F(Roads, AllowsWhatOnlyTouches) {
  EXPECT_EQ(
      errors({"road.boundary=ring", ramp_a, "road.on_ramps.b={at: 2250 m, inflow: {flow: 0 veh/h}}",
              "road.off_ramps.c={at: 2.5 km, share: 0.1}",
              "road.sections=[{from: 2.5 km, to: 3 km, lanes: 3}, {from: 3 km, to: 4 km, lanes: "
              "3}, {from: 0, to: 10 km, speed_limit: 30}]",
              "road.closures=[{from: 2.5 km, to: 4 km, lanes: [3]}]",
              "classes.lead={share: 0, following: {model: idm}}"}),
      "");
}

TEST_F(Roads, ClashesNameBothEntries) {
  const auto expect_both = [](const Overrides& overrides, const char* first, const char* second) {
    EXPECT_THAT(errors(overrides),
                AllOf(HasSubstr(std::string(first) + ": "), HasSubstr(std::string(second) + " (")));
  };
  expect_both({drop_at_5km, "road.sections.1={from: 5.5 km, to: 7 km, lanes: 3}"},
              "road.sections.1", "road.sections.drop");
  expect_both({drop_at_5km, "road.sections.1={from: 6 km, to: 7 km, lanes: 1, side: fast}"},
              "road.sections.1", "road.sections.drop");
  expect_both({ramp_a, "road.on_ramps.b={at: 2.2 km, inflow: {flow: 1 veh/h}}"}, "road.on_ramps.b",
              "road.on_ramps.a");
  expect_both({ramp_a, "road.on_ramps.a.at=5.9 km", drop_at_5km}, "road.on_ramps.a",
              "road.sections.drop");
  expect_both({ramp_a, "road.off_ramps.b={at: 2.1 km, share: 0}"}, "road.off_ramps.b",
              "road.on_ramps.a");
  expect_both({ramp_a, "road.off_ramps.a={at: 3 km, share: 0}"}, "road.off_ramps.a",
              "road.on_ramps.a");
  expect_both({drop_at_5km, "road.closures.0={from: 4 km, to: 5.1 km, lanes: [1]}"},
              "road.closures.0", "road.sections.drop");
  expect_both({drop_at_5km, "road.closures.0={from: 5 km, to: 5.1 km, lanes: [2]}"},
              "road.closures.0.lanes", "road.sections.drop");
  expect_both({"detectors=[{every: 1 km}, {name: 4kp, at: 4.1 km}]"}, "detectors.4kp",
              "detectors.0");
  expect_both({"detectors=[{every: 2 km}, {every: 3 km, to: 9 km}]"}, "detectors.1", "detectors.0");
  expect_both({ramp_a, "classes.truck.lane_change=null"}, "classes.truck", "road.on_ramps.a");
  expect_both({drop_at_5km, "classes.car.variants=[{}, {lane_change: null}]"}, "classes.car",
              "road.sections.drop");
}

TEST_F(Roads, Faults) {
  expect_faults({
      {{"road.lanes=13"}, "range of 1 to 12"},
      {{"road.speed_limit=400 km/h"}, "outside the range"},
      {{"road.grade=2"}, "needs its % sign"},
      {{"road.grade=[{at: 1 km, value: 0}, {at: 0, value: 0}]"}, "it goes back"},
      {{"road.sections.0={from: 2 km, to: 1 km, lanes: 1}"}, "must lie past `from`"},
      {{"road.sections.0={from: 1 km, to: 2 km}"}, "needs `lanes`, `speed_limit`"},
      {{drop_at_5km, "road.sections.drop.begin=1 min"}, "`lanes` has no times"},
      {{"road.closures.0={from: 0, to: 9, lanes: [1], begin: 7:00, end: 6:00}"},
       "must come after `begin`"},
      {{ramp_a, "road.on_ramps.a.at=9.9 km"}, "past the end"},
      {{ramp_a, "road.on_ramps.a.name=start"}, "are kept for"},
      {{ramp_a, "road.on_ramps.a.meter={model: alinea, at: 4 km}"}, "within 1 km"},
      {{ramp_a, "road.on_ramps.a.meter={rate: 1 veh/h, gain: 1 veh/h}"}, "needs `model: alinea`"},
      {{"road.off_ramps.x={at: 1 km, share: 0.1}", "classes.car.lane_change=null"},
       "the exit at road.off_ramps.x"},
      {{"road.boundary=ring", "inflow.flow=1 veh/h"}, "a ring has no entry"},
      {{"inflow.flow=3000"}, "needs its unit"},
      {{"inflow={flow: 1 veh/h, min_gap: 5}"}, "needs `rule: gap`"},
      {{"initial.count=1667"}, "the road holds 1666"},
      {{"initial={count: 1, density: 1 veh/km}"}, "give one of"},
      {{"detectors=[{at: 11 km}]"}, "11 km is off the road, which runs from 0 m to 10 km"},
      {{"detectors=[{at: 1 km, period: 0.25 s}]"}, "not a multiple of the step"},
      {{"road.length=1e6 km", "detectors=[{every: 1 m}]"}, "at most 10000000"},
  });
}

}  // namespace
}  // namespace kilopost
