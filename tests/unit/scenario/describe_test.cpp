#include "kilopost/scenario/describe.hpp"

#include "fixture.hpp"

namespace kilopost {
namespace {

TEST(CommandLineTime, WallTime) {
  EXPECT_EQ(parse_wall_time("90", "--x"), 90);
  EXPECT_EQ(parse_wall_time("30min", "--x"), 1800);
  EXPECT_EQ(parse_wall_time("12:00:30", "--x"), 43230);
  EXPECT_EQ(parse_wall_time("2-12", "--x"), 216000);
  EXPECT_EQ(parse_wall_time("1-00:30", "--x"), 88200);
  EXPECT_THAT(message_of([] { parse_wall_time("-5 s", "--x"); }),
              HasSubstr("--x: '-5 s' is negative"));
}

TEST(CommandLineTime, SimulatedTime) {
  const Time time = {.step = 0.1, .clock_start = 6 * 3600};
  EXPECT_EQ(parse_simulated_time("0.3 s", time, "--x"), 3);
  EXPECT_EQ(parse_simulated_time("0.31 s", time, "--x"), 4);
  EXPECT_EQ(parse_simulated_time("6:01", time, "--x"), 600);
  EXPECT_EQ(parse_simulated_time("5:00", time, "--x"), 23 * 36000);
}

}  // namespace
}  // namespace kilopost
