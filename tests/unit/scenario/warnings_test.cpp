// Input that is valid but seldom meant.
#include "fixture.hpp"
#include "kilopost/scenario/study.hpp"

namespace kilopost {
namespace {

class Warnings : public InputFolder {
 protected:
  static std::vector<std::string> of(const Overrides& overrides) {
    return load_scenario(write("s.yaml", motorway), overrides).warnings;
  }
};

TEST_F(Warnings, NameThePlaceAndTheReading) {
  write("early.csv", "time,flow_veh_h\n3:00,100\n3:30,200\n");
  write("short.csv", "distance,grade (%)\n0,1\n10,2\n");
  write("fast.csv", "id,class,lane,position,speed\n1,car,1,50,80\n2,car,1,99,90\n");
  const std::string closure = "road.closures=[{from: 0, to: 9, lanes: [1], ";
  const std::vector<Fault> doubts = {
      {{"road.speed_limit=100"}, "road.speed_limit: without a unit it is 100 m/s (360 km/h)"},
      {{"initial.file=fast.csv"}, "fast.csv:2: speed: without a unit it is 80 m/s"},
      {{"road.grade=0.3"}, "it is a grade of 30 %"},
      {{"road.grade.file=short.csv"}, "span only 10 m"},
      {{closure + "begin: 6.10}]"}, "begin: without a colon it is seconds"},
      {{closure + "begin: 6:10}]"}, "the run is over before this clock time"},
      {{closure + "begin: 0:10, end: 0:40}]", "time.start=6:00"}, "the run is over before"},
      {{"inflow.flow={file: early.csv}", "time.start=6:00"}, "all its times are before the start"},
      {{"inflow.flow=[{at: 6:00, value: 9 veh/h}, {at: 7:00, value: 0 veh/h}]"},
       "only the first value holds"},
      {{"classes.car.following.time_gap={uniform: [1,5 s]}"}, "'1,5 s' is read as two items"}};
  for (const Fault& doubt : doubts) {
    EXPECT_THAT(of(doubt.overrides), testing::ElementsAre(HasSubstr(doubt.message)));
  }
}

TEST_F(Warnings, LeaveUsualInputAlone) {
  EXPECT_THAT(of({"road.speed_limit=33", "road.grade=30 %", "time.start=6:00",
                  "classes.car.following.desired_speed=60 m/s",
                  "road.closures=[{from: 0, to: 9, lanes: [1,2], begin: 8:00}]"}),
              testing::IsEmpty());
}

TEST_F(Warnings, AStudyGivesEachOnce) {
  write("s.yaml", motorway);
  const Study study(write(
      "study.yaml", "scenario: s.yaml\nset: {road.speed_limit: 90}\nvary: {seed: [1,2, 1,5]}"));
  EXPECT_THAT(study.warnings(),
              testing::ElementsAre(HasSubstr("study.yaml:3: '1,2' is read as two"),
                                   HasSubstr("study.yaml:2: road.speed_limit")));
}

TEST_F(Warnings, AStartThatMayBeAClockTimeIsAnError) {
  expect_faults({{{"time.start=6.30"}, "with a colon"}, {{"time.start=0630"}, "with a colon"}});
  EXPECT_EQ(load({"time.start=21600"}).time.clock_start, 21600);
}

}  // namespace
}  // namespace kilopost
