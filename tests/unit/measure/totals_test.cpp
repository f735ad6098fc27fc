#include "kilopost/measure/totals.hpp"

#include <gtest/gtest.h>

namespace kilopost {
namespace {

using Wide = Totals::Wide;

TEST(Totals, LimbsSummedOverAMillionRanksGiveTheExactSum) {
  constexpr std::int64_t ranks = 1'000'000;
  for (const Wide value : {Wide{0}, Wide{-1}, (Wide{1} << 42) - 1, Wide{1} << 84,
                           (Wide{1} << 100) - 1, 12'345 - (Wide{1} << 100)}) {
    Totals own({.classes = 2});
    own(1, Count::fine_steps) = value;
    std::vector<std::int64_t> limbs = own.limbs();
    for (std::int64_t& limb : limbs) ASSERT_FALSE(__builtin_mul_overflow(limb, ranks, &limb));

    Totals all({.classes = 2});
    all(1, Count::fine_steps) = 5;
    all.add(limbs);
    EXPECT_TRUE(all(1, Count::fine_steps) == value * ranks + 5);
    EXPECT_TRUE(all(0, Count::fine_steps) == 0);
  }
}

TEST(Totals, EverySumHasItsOwnPlace) {
  Totals totals({.classes = 3, .fastest = 5, .on_ramps = 1, .off_ramps = 1});
  for (std::size_t one = 0; one < 3; ++one) {
    for (int count = 0; count < static_cast<int>(Count::kinds_of_count); ++count) {
      ++totals(one, static_cast<Count>(count));
    }
    for (std::size_t other = 0; other < 3; ++other) ++totals.cut_ins(one, other);
  }
  for (int speed = 0; speed <= 5; ++speed) {
    for (int next = 0; next <= 5; ++next) ++totals.responses(speed, next);
  }
  for (std::size_t ramp = 0; ramp < 2; ++ramp) {
    for (const QueueSum sum : {QueueSum::over_steps, QueueSum::longest}) ++totals.queue(ramp, sum);
  }
  Account least;
  for (const AccountItem& item : account_items) least.*item.member = item.resolution / fine_units;
  for (std::size_t group = 0; group < 3; ++group) {
    totals.post(group, placed_at_start + static_cast<std::int64_t>(group), least);
  }
  const std::vector<std::int64_t> limbs = totals.limbs();
  for (std::size_t i = 0; i < limbs.size(); ++i) EXPECT_EQ(limbs[i], i % 3 == 0 ? 1 : 0) << i;
  EXPECT_EQ(width_of(totals.columns()), limbs.size());
}

}  // namespace
}  // namespace kilopost
