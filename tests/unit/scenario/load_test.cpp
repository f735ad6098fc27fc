// Loading a file or text, its error messages and `--set`.
#include "fixture.hpp"

namespace kilopost {
namespace {

using Yaml = InputFolder;
using Set = InputFolder;

TEST_F(Yaml, ReportsEveryErrorWithItsLine) {
  EXPECT_EQ(errors({}, R"(time: {duration: 1 h, warmpu: 5 min}
road:
  length: -2 km
  lanes: 2
  lanes: 3
classes:
  car:
    following: {model: idm, time_gap: .nan}
)"),
            "s.yaml:1: time.warmpu: unknown key; did you mean 'warmup'?\n"
            "s.yaml:3: road.length: -2 km is outside the range of 1 m to 10000000 km\n"
            "s.yaml:5: road.lanes: duplicate key; it is also on line 4\n"
            "s.yaml:8: classes.car.following.time_gap: '.nan' is not a duration, such as 30 s, 15 "
            "min or 2 h");
}

TEST_F(Yaml, ReadsJsonMergeKeysAndOtherLetterCase) {
  const Scenario scenario =
      load({}, R"({"Time": {"DURATION": 60}, "road": {"length": 230, "boundary": "Ring"},
    "classes": {"a": &a {"share": 0.5, "following": {"model": "IDM"}}, "b": {<<: *a, "length": 7}}})");
  EXPECT_EQ(scenario.seed, 1);
  EXPECT_EQ(scenario.time.duration, 600);
  EXPECT_TRUE(scenario.road.is_ring());
  EXPECT_EQ(scenario.classes.at(1).variants.at(0).following.model->name, "idm");
}

TEST_F(Yaml, ReadsJsonAsProgramsWriteIt) {
  const Scenario scenario =
      load({}, R"({"seed": 3.0, "time": {"duration": 60}, "road": {"length": 99},
    "classes": {"\ud842\udfb7\u7530 \\ud842\\udfb7": {"following": {"model": "idm"}}}})");
  EXPECT_EQ(scenario.seed, 3);
  EXPECT_EQ(scenario.classes.at(0).name, R"(𠮷田 \ud842\udfb7)");
}

TEST_F(Yaml, NamesTheCauseOfBrokenText) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "the file is empty"},
      {"just words", "not a scenario"},
      {"road: {length: 4,5 km}", "write decimals with a point"},
      {"road: {length:5 km}", "space after the colon"},
      {"road: {lanes: 1, Lanes: 2}", "duplicate key"},
      {"format: 2\nunheard_of: 1", "needs a newer one"},
      {"scenario: other.yaml", "this is a study"}};
  for (const auto& [yaml, message] : cases) EXPECT_THAT(errors({}, yaml), HasSubstr(message));
  EXPECT_THAT(message_of([] { load_scenario("absent.yaml"); }), HasSubstr("No such file"));
  EXPECT_THAT(message_of([] { load_scenario("."); }), HasSubstr("Is a directory"));
}

TEST_F(Yaml, RefusesAHugeFile) {
  std::filesystem::resize_file(write("huge.yaml", ""), 33 << 20);
  EXPECT_THAT(message_of([] { load_scenario("huge.yaml"); }), HasSubstr("limit of 32 MiB"));
}

TEST_F(Yaml, TextLoadsAsAFileInItsFolderWould) {
  const std::string yaml =
      "road: {length: 1 km, grade: {file: inputs/g.csv}}\ntime: {duration: 1}\n"
      "classes: {a: {following: {model: idm}}}";
  write("inputs/g.csv", "distance,grade\n0,0.01\n");
  write("run/inputs/g.csv", "distance,grade\n0,0.02\n");
  const LoadedScenario loaded = load_scenario_text(yaml, "run");
  EXPECT_EQ(loaded.scenario.road.grade(0), 0.02);
  EXPECT_THAT(loaded.resolved_yaml, HasSubstr("look_ahead: 500 m"));
  EXPECT_EQ(loaded.resolved_yaml, load_scenario(write("run/s.yaml", yaml)).resolved_yaml);
  EXPECT_THAT(message_of([&] { load_scenario_text(yaml, "elsewhere", "state.h5"); }),
              HasSubstr("state.h5:1: road.grade.file: elsewhere/inputs/g.csv: cannot be read"));
  EXPECT_THAT(message_of([] { load_scenario_text("words", "run"); }), HasSubstr("not a scenario"));
}

TEST_F(Set, ChangesOnePlaceOfAnAlias) {
  const Scenario scenario =
      load({"classes.car.following.time_gap=0.9s", "seed=18446744073709551615"});
  EXPECT_EQ(value_of(scenario.classes[0].variants[0].following, "time_gap").first, 0.9);
  EXPECT_EQ(value_of(scenario.classes[1].variants[0].following, "time_gap").first, 1.5);
  EXPECT_EQ(scenario.seed, UINT64_MAX);
}

TEST_F(Set, ReachesItemsByNameAndIndex) {
  const Scenario scenario =
      load({"detectors=[{name: 4.5kp, at: 1 km}, {name: '0', at: 2 km}, {at: 3 km}]",
            "detectors.4.5kp.period=2 s", "detectors.0.period=3 s", "detectors.2=null",
            "detectors.new={at: 4 km}", "detectors.3.at=5 km"});
  std::vector<std::pair<std::string, Step>> found;
  for (const Detector& each : scenario.detectors.all()) found.emplace_back(each.name, each.period);
  EXPECT_EQ(found, (decltype(found){{"4.5kp", 20}, {"0", 30}, {"new", 600}, {"5kp", 600}}));
}

TEST_F(Set, NullUnsets) {
  const Scenario scenario = load({"classes.truck=null", "classes.car.lane_change=null",
                                  "road.lanes=null", "initial.count=null"});
  ASSERT_EQ(scenario.classes.size(), 1);
  EXPECT_EQ(scenario.classes[0].variants[0].lane_change.model, nullptr);
  EXPECT_EQ(scenario.road.lanes, 1);
}

TEST_F(Set, TakesPathsFromTheWorkingDirectory) {
  write("g.csv", "distance,grade\n0,0.01\n");
  write("sub/g.csv", "distance,grade\n0,0.02\n");
  write("sub/s.yaml",
        "road: {length: 1 km, grade: {file: g.csv}}\ntime: {duration: 1}\nclasses: {a: {following: "
        "{model: idm}}}");
  EXPECT_EQ(load_scenario("sub/s.yaml").scenario.road.grade(0), 0.02);
  EXPECT_EQ(load_scenario("sub/s.yaml", {"road.grade.file=g.csv"}).scenario.road.grade(0), 0.01);
}

TEST_F(Set, NoMistakeIsIgnored) {
  expect_faults({
      {{"road.lames=3"}, "--set 'road.lames=3': road.lames: unknown key; did you mean 'lanes'?"},
      {{"road.lames=null"}, "did you mean 'lanes'?"},
      {{"inital.count=null"}, "did you mean 'initial'?"},
      {{"classes.truk.share=0.1"}, "did you mean 'truck'?"},
      {{"classes.truk=null"}, "did you mean 'truck'?"},
      {{"detectors.a={at: 0}", "detectors.5.at=1"}, "detectors has 1 items"},
      {{"detectors.north={at: 0}", "detectors.nroth.at=1"}, "did you mean 'north'?"},
      {{"road.lanes"}, "expected KEY=VALUE"},
      {{"road.=1"}, "not a dotted key"},
      {{"road.lanes=[1"}, "not valid YAML"},
      {{"seed=-1"}, "not a whole number from 0"},
      {{"output.trips=maybe"}, "neither true nor false"},
      {{"road=null"}, "road: this key is required"},
  });
}

}  // namespace
}  // namespace kilopost
