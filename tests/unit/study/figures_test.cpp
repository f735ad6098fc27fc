#include "kilopost/study/figures.hpp"

#include <gtest/gtest.h>

namespace kilopost {
namespace {

TEST(Figures, DurationsAndSizesRoundIntoTheNextUnit) {
  EXPECT_EQ(duration_text(42.5), "42.5 s");
  EXPECT_EQ(duration_text(750), "12 min 30 s");
  EXPECT_EQ(duration_text(3599.9), "1 h");
  EXPECT_EQ(duration_text(26 * 3600 + 300), "26 h 5 min");
  EXPECT_EQ(bytes_text(999'900), "1 MB");
  EXPECT_EQ(bytes_text(1.5e9), "1.5 GB");
}

TEST(Figures, CountsAreGroupedAndTakeAPlural) {
  EXPECT_EQ(grouped(-123'456), "-123,456");
  EXPECT_EQ(counted(1, "rank"), "1 rank");
  EXPECT_EQ(counted(1024, "rank"), "1,024 ranks");
}

}  // namespace
}  // namespace kilopost
