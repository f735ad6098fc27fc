#include "kilopost/text/quantity.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace kilopost {
namespace {

using input::Dimension;
using input::parse_quantity;
using testing::HasSubstr;

TEST(Quantity, SaysWhatItsDimensionNeeds) {
  for (const char* text : {"", ".nan", "1e99999", "5 s", "6:30"}) {
    EXPECT_THAT(parse_quantity(text, Dimension::length).error, HasSubstr("is not a length"))
        << text;
  }
  EXPECT_THAT(parse_quantity("6:60", Dimension::moment).error, HasSubstr("is not a time"));
  EXPECT_EQ(parse_quantity("30 min", Dimension::moment).value, 1800);
  EXPECT_THAT(parse_quantity("2.5", Dimension::whole).error, HasSubstr("whole number"));
  EXPECT_THAT(parse_quantity("1800", Dimension::flow).error, HasSubstr("needs its unit"));
  EXPECT_THAT(parse_quantity("1:30", Dimension::duration).error, HasSubstr("hours or minutes"));
}

TEST(Quantity, ExactTextReadsBack) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const double value =
        std::ldexp(static_cast<double>(random() >> 11), static_cast<int>(random() % 80) - 90);
    EXPECT_EQ(parse_quantity(input::exact_text(value, Dimension::speed), Dimension::speed).value,
              value);
  }
}

}  // namespace
}  // namespace kilopost
