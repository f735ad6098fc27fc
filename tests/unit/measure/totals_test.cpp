#include "kilopost/measure/totals.hpp"

#include <gtest/gtest.h>

namespace kilopost {
namespace {

using Wide = Totals::Wide;

TEST(Totals, LimbsSummedOverAMillionRanksGiveTheExactSum) {
  constexpr std::int64_t ranks = 1'000'000;
  for (const Wide value : {Wide{0}, Wide{-1}, (Wide{1} << 42) - 1, Wide{1} << 84,
                           (Wide{1} << 100) - 1, 12'345 - (Wide{1} << 100)}) {
    Totals own(2, -1);
    own(1, Count::fine_steps) = value;
    std::vector<std::int64_t> limbs = own.limbs();
    for (std::int64_t& limb : limbs) ASSERT_FALSE(__builtin_mul_overflow(limb, ranks, &limb));

    Totals all(2, -1);
    all(1, Count::fine_steps) = 5;
    all.add(limbs);
    EXPECT_TRUE(all(1, Count::fine_steps) == value * ranks + 5);
    EXPECT_TRUE(all(0, Count::fine_steps) == 0);
  }
}

TEST(Totals, EverySumHasItsOwnPlace) {
  Totals totals(3, 5);
  for (std::size_t one = 0; one < 3; ++one) {
    for (int count = 0; count < static_cast<int>(Count::kinds_of_count); ++count) {
      ++totals(one, static_cast<Count>(count));
    }
    for (std::size_t other = 0; other < 3; ++other) ++totals.cut_ins(one, other);
  }
  for (int speed = 0; speed <= 5; ++speed) {
    for (int next = 0; next <= 5; ++next) ++totals.responses(speed, next);
  }
  const std::vector<std::int64_t> limbs = totals.limbs();
  for (std::size_t i = 0; i < limbs.size(); ++i) EXPECT_EQ(limbs[i], i % 3 == 0 ? 1 : 0) << i;
  EXPECT_EQ(width_of(totals.columns()), limbs.size());
}

}  // namespace
}  // namespace kilopost
