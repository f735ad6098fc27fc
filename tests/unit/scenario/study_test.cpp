#include "kilopost/scenario/study.hpp"

#include <future>

#include "fixture.hpp"

namespace kilopost {
namespace {

class Studies : public InputFolder {
 protected:
  static Study study(const std::string& keys, const Overrides& overrides = {}) {
    write("in/s.yaml", motorway);
    return Study(write("in/study.yaml", "scenario: s.yaml\n" + keys), overrides);
  }

  static std::vector<std::string> rows(const Study& study) {
    std::vector<std::string> all(study.combinations());
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const VariedValue& value : study.values(i)) all[i] += value.text + "|";
    }
    return all;
  }
};

TEST_F(Studies, CasesVarySlowestAndTheLastKeyFastest) {
  const Study sweep = study(R"(replications: 3
set: {seed: 10}
cases: [{road.keep: right}, {time.start: "6:00"}]
vary: {road.lanes: [1, 3], classes.truck.share: [0, 50 %]}
)");
  EXPECT_TRUE(is_study("in/study.yaml"));
  EXPECT_FALSE(is_study("in/s.yaml"));
  EXPECT_EQ(sweep.replications(), 3);
  EXPECT_THAT(sweep.keys(),
              ElementsAre("road.keep", "time.start", "road.lanes", "classes.truck.share"));
  EXPECT_THAT(rows(sweep),
              ElementsAre("right||1|0|", "right||1|50 %|", "right||3|0|", "right||3|50 %|",
                          "|6:00|1|0|", "|6:00|1|50 %|", "|6:00|3|0|", "|6:00|3|50 %|"));
  const Scenario last = sweep.scenario(7, 2);
  EXPECT_EQ(last.seed, 12);
  EXPECT_EQ(last.road.keep, Road::Keep::left);
  EXPECT_EQ(last.classes[0].share(0), 0.5);

  Overrides single = {"seed=12"};
  for (std::size_t i = 1; i < 4; ++i) {
    single.push_back(sweep.keys()[i] + "=" + sweep.values(7)[i].yaml);
  }
  EXPECT_EQ(sweep.loaded(7, 2).resolved_yaml, load_scenario("in/s.yaml", single).resolved_yaml);
}

TEST_F(Studies, RangesAreDecimalAndIncludeTheirEnd) {
  const auto range = [](const std::string& axis) { return rows(study("vary: {" + axis + "}")); };
  EXPECT_THAT(range("classes.truck.share: {from: 0.1, to: 0.3, step: 0.1}"),
              ElementsAre("0.1|", "0.2|", "0.3|"));
  EXPECT_THAT(range("road.grade: {from: 0.3, to: 0, step: -10 %}"),
              ElementsAre("0.3|", "0.2|", "0.1|", "0|"));
  EXPECT_THAT(range("road.start: {from: 0, to: 1.2 km, step: 500 m}"),
              ElementsAre("0 km|", "0.5 km|", "1 km|"));
  EXPECT_THAT(range("time.start: {from: 5:45, to: 6:00, step: 15 min}"),
              ElementsAre("05:45|", "06:00|"));
}

TEST_F(Studies, OverridesReachTheStudyOrTheScenario) {
  const Study sweep =
      study("set: {road.lanes: 3}\nvary: {seed: [1, 2], road.start: {from: 0, to: 1, step: 1}}",
            {"replications=4", "road.lanes=4", "vary.seed=null", "vary.road.start.to=2",
             "vary.road.keep=[right]"});
  EXPECT_EQ(sweep.replications(), 4);
  EXPECT_THAT(rows(sweep), ElementsAre("0|right|", "1|right|", "2|right|"));
  EXPECT_EQ(sweep.scenario(0).road.lanes, 4);
}

TEST_F(Studies, NeedsNoFileOnceLoadedAndResolvesToTheSameSweep) {
  write("in/a.csv", "distance,grade\n0,0.01\n");
  write("in/b.csv", "distance,grade\n0,0.02\n");
  const Study sweep = study("vary: {road.grade.file: [a.csv, b.csv]}", {"road.lanes=3"});
  std::filesystem::create_directories("out/inputs");
  for (const InputFile& file : sweep.files()) {
    std::filesystem::copy(file.source, "out/" + file.copy);
  }
  std::filesystem::remove_all("in");

  auto other = std::async(std::launch::async, [&] { return sweep.scenario(1); });
  EXPECT_EQ(sweep.scenario(0).road.grade(0), 0.01);
  EXPECT_EQ(other.get().road.grade(0), 0.02);
  EXPECT_EQ(sweep.loaded(1).files.size(), 1);

  write("out/scenario.yaml", sweep.scenario_yaml());
  const Study again(write("out/study.yaml", sweep.resolved_yaml()));
  EXPECT_EQ(again.resolved_yaml(), sweep.resolved_yaml());
  EXPECT_EQ(again.loaded(1).resolved_yaml, sweep.loaded(1).resolved_yaml);
}

TEST_F(Studies, ValidatesEveryCombination) {
  EXPECT_EQ(message_of([] { study("vary:\n  road.length: [1 km, 10 m]\n  seed: [1, 2]"); }),
            "in/study.yaml:3: road.length: it is shorter than the longest vehicle, 12 m (in "
            "combination 2 of in/study.yaml:3: road.length=10 m, seed=1)");
  const std::string thousand = "{from: 1, to: 1001, step: 1}";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"vary: {road.lames: [1]}", "did you mean 'lanes'?"},
      {"vary: {road.lanes: []}", "expected a list of values"},
      {"vary: {road.lanes: 2}", "expected a list of values"},
      {"vary: {road.lanes: {from: 1, to: 2, step: 0}}", "never lead"},
      {"vary: {road.lanes: {from: 1, to: 2}}", "step: this key is required"},
      {"vary: {road.speed_limit: {from: 40 km/h, to: 80 km/h, step: 10}}", "same kind of unit"},
      {"vary: {seed: {from: 1, to: 1e9, step: 1}}", "more than 1000000 values"},
      {"vary: {seed: " + thousand + ", road.start: " + thousand + "}",
       "at most 1000000 combinations"},
      {"cases: [{seed: 1}]\nvary: {seed: [2]}", "it would replace seed"},
      {"replications: 0", "outside the range"},
      {"replicatons: 2", "did you mean 'replications'?"}};
  for (const auto& each : cases) {
    EXPECT_THAT(message_of([&] { study(each.first); }), HasSubstr(each.second));
  }
  EXPECT_THAT(message_of([] { study("vary: {seed: [1, 2]}", {"seed=3"}); }),
              HasSubstr("the study varies it"));
}

}  // namespace
}  // namespace kilopost
