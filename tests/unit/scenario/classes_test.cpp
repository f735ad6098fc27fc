#include "fixture.hpp"

namespace kilopost {
namespace {

using Classes = InputFolder;
using Cellular = InputFolder;

TEST_F(Classes, EveryModelLoadsWithItsTablesDefaults) {
  write("v.csv", "time,speed\n0,1\n");
  for (const ModelInfo& model : all_models()) {
    const char* role = std::array{"following", "lane_change", "grade_response",
                                  "powertrain"}[static_cast<int>(model.role)];
    const std::string key = std::string("classes.car.") + role;
    Overrides overrides = {"classes.car.lane_change=null",
                           key + "={model: " + std::string(model.name) + "}"};
    for (const Parameter& parameter : model.parameters) {
      if (parameter.unit != Unit::speed_file) continue;
      overrides.push_back(key + "." + std::string(parameter.name) + "=v.csv");
    }
    const Variant variant =
        load(overrides, model.family == Family::cellular ? cellular_ring : motorway)
            .classes[0]
            .variants[0];
    const ModelChoice choice =
        std::array{variant.following, variant.lane_change, variant.grade_response,
                   variant.powertrain}[static_cast<int>(model.role)];
    ASSERT_EQ(choice.model, &model);
    for (const Parameter& parameter : model.parameters) {
      EXPECT_EQ(value_of(choice, parameter.name).first,
                parameter.same_as.empty() ? parameter.fallback
                                          : value_of(choice, parameter.same_as).first)
          << model.name << '.' << parameter.name;
    }
  }
}

TEST_F(Classes, DistributionsAndAssist) {
  const Scenario scenario =
      load({"classes.car.following.desired_speed={normal: [108 km/h, 9 km/h]}",
            "classes.car.delay={uniform: [0.33 s, 1 s]}", "classes.car.assist.ratio=50%"});
  const Variant& car = scenario.classes[0].variants[0];
  EXPECT_EQ(value_of(car.following, "desired_speed").lowest(), 22.5);
  EXPECT_EQ(value_of(car.vehicle, vehicle_parameters(), "delay").shape,
            Distribution::Shape::uniform);
  EXPECT_EQ(value_of(car.assist, assist_parameters(), "ratio").first, 0.5);
  EXPECT_EQ(value_of(scenario.classes[1].variants[0].assist, assist_parameters(), "ratio").first,
            0);
}

TEST_F(Classes, VariantsOverrideDeeply) {
  const std::vector<Variant> variants =
      load({"classes.car.variants=[{weight: 2, following: {accel: 2}}, {name: old, following: "
            "{model: gm, gain: 7}, lane_change: null}, {delay: 0.7 s}]",
            "classes.car.variants.old.length=6"})
          .classes[0]
          .variants;
  ASSERT_EQ(variants.size(), 3);
  EXPECT_EQ(variants[0].weight, 0.5);
  EXPECT_EQ(value_of(variants[0].following, "accel").first, 2);
  EXPECT_EQ(value_of(variants[0].following, "time_gap").first, 1.5);
  EXPECT_EQ(value_of(variants[1].following, "closing_gain").first, 7);
  EXPECT_EQ(value_of(variants[1].vehicle, vehicle_parameters(), "length").first, 6);
  EXPECT_EQ(variants[1].lane_change.model, nullptr);
  EXPECT_EQ(variants[2].lane_change.model->name, "mobil");
  EXPECT_EQ(variants[2].weight, 0.25);
}

TEST_F(Classes, RestFollowsRampsAndJumps) {
  const Scenario scenario = load({"classes.truck.share=[{at: 0, value: 0}, {at: 100, value: 0.5}]",
                                  "classes.bus={following: {model: idm}, share: [{at: 50, value: "
                                  "0}, {at: 50, value: 0.25}]}"});
  EXPECT_EQ(points_of(scenario.classes[0].share),
            (Points{{0, 1}, {50, 0.75}, {50, 0.5}, {100, 0.25}}));
}

TEST_F(Classes, Faults) {
  expect_faults({
      {{"classes.car.share=0.7"}, "the shares sum to 0.95, not 1"},
      {{"classes.car.share=0.75",
        "classes.truck.share=[{at: 0, value: 0.25}, {at: 1 min, value: 0.5}]"},
       "sum to 1.25 at 60 s"},
      {{"classes.truck.share=rest"}, "so does classes.car.share (s.yaml:5)"},
      {{"classes.truck.share=25"}, "needs its % sign"},
      {{"classes.car.delay=0.75 s"}, "0.75 s is not a multiple of the step, 0.1 s"},
      {{"classes.car.delay={normal: [0.6, 0.25]}"}, "draws run from -0.15 s to 1.35 s"},
      {{"classes.car.length={uniform: [5, 4]}"}, "LOW is above HIGH"},
      {{"classes.car.length={normal: [5, -1]}"}, "negative"},
      {{"classes.car.length={gauss: [5, 1]}"}, "{normal: [MEAN, SD]}"},
      {{"classes.car.following.free_road={uniform: [0, 1]}"}, "not a distribution"},
      {{"classes.car.following.model=imd"}, "did you mean 'idm'?"},
      {{"classes.car.following=null"}, "this key is required"},
      {{"classes.car.lane_change=mobil"}, "expected {model: NAME"},
      {{"classes.car.following={model: gm}"}, "mobil cannot drive with gm"},
      {{"classes.car.variants=[{weight: 0}]"}, "the weights are all 0"},
      {{"classes.car.variants=[{}, {}]", "classes.car.length=0"},
       "classes.car.length: 0 m is outside"},
      {{"classes.a\tb={share: 0, following: {model: idm}}"}, "control characters"},
      {{"road.length=11 m"}, "shorter than the longest vehicle, 12 m"},
      {{"road.length=100 cells"}, "cells need a cellular model"},
      {{"road.cell=7.5 m"}, "needs a cellular model"},
      {{"time.step=3 s"}, "at most 2 s"},
      {{"time.warmup=1 h"}, "shorter than `duration`"},
  });
}

TEST_F(Cellular, CellsBecomeMetres) {
  const Scenario scenario =
      load({"road.lanes=2", "initial={density: 0.3 veh/cell, speed: 2 cells/step}",
            "detectors=[{at: 10 cells}]", "classes.car.following.max_speed=81 km/h"},
           cellular_ring);
  const Variant& car = scenario.classes[0].variants[0];
  EXPECT_EQ(scenario.time.step, 1);
  EXPECT_EQ(scenario.road.length, 750);
  EXPECT_EQ(scenario.initial.count, 60);
  EXPECT_EQ(scenario.initial.speed, 15);
  EXPECT_EQ(scenario.detectors.named[0].at, 75);
  EXPECT_EQ(value_of(car.following, "max_speed").first, 3);
  EXPECT_EQ(value_of(car.vehicle, vehicle_parameters(), "length").first, 7.5);
  EXPECT_EQ(load({"road.cell=0.7 m", "initial.density=1 veh/cell"}, cellular_ring).initial.count,
            100);
}

TEST_F(Cellular, Faults) {
  std::vector<Fault> faults = {
      {{"classes.car.share=rest", "classes.b={share: 0, following: {model: idm}}"},
       "cannot share a road: this is idm, and classes.car (s.yaml:4) has nasch"},
      {{"classes.car.lane_change={model: mobil}"}, "one is cellular"},
      {{"initial.density=1.1 veh/cell"}, "a density above 1"},
      {{"initial={count: 1, speed: 6 cells/step}"}, "outside the range"},
      {{"initial={count: 1, speed: 10 m/s}"}, "between cells"},
      {{"road.length=1 km"}, "between cells"},
      {{"road.cell=1 cell"}, "in metres"},
      {{"detectors=[{at: 100 m}]"}, "between cells"},
      {{"detectors=[{every: 2.5 cells}]"}, "between cells"},
      {{"output.field={dx: 100 m, dt: 10 s}"}, "between cells"},
      {{"classes.car.following.max_speed=5"}, "between cells"},
      {{"classes.car.following.max_speed={uniform: [1, 5]}"}, "not a distribution"},
      {{"classes.car.length=2 cells"}, "one cell long"},
      {{"road.boundary=open", "inflow={rule: gap, min_gap: 2 cells}"}, "gap rule"},
  };
  for (const char* key : {"road.grade", "road.sections", "road.closures", "road.on_ramps",
                          "road.off_ramps", "road.speed_limit", "classes.car.delay",
                          "classes.car.assist", "classes.car.grade_response"}) {
    faults.push_back({{std::string(key) + "=1"}, "a cellular road does not support"});
  }
  expect_faults(faults, cellular_ring);
}

}  // namespace
}  // namespace kilopost
