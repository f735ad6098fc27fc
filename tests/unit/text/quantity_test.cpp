#include "kilopost/text/quantity.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace kilopost {
namespace {

using input::DecimalMark;
using input::Dimension;
using input::parse_quantity;
using testing::HasSubstr;

void expect_all_read_as(double value, Dimension dimension, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    EXPECT_EQ(parse_quantity(text, dimension).value, value) << text;
  }
}

TEST(Quantity, SpellingsGiveTheSameBits) {
  expect_all_read_as(
      25, Dimension::speed,
      {"25", "90 km/h", "90km/h", "90 KPH", "９０　ｋｍ／ｈ", "90\u00A0kmh", "+2.5e1 m/s"});
  expect_all_read_as(26.8224, Dimension::speed, {"60 mph"});
  expect_all_read_as(-1.5, Dimension::acceleration,
                     {"-1.5 m/s2", "−1,5 m/s^2", "-1.5 m/s²", "-1.5 m s⁻²"});
  expect_all_read_as(469880, Dimension::length,
                     {"469.88 km", "469,88 kp", "469 880 m", "469,880.0", "469.880,0"});
  expect_all_read_as(1609.344, Dimension::length, {"1 mile", "5280 ft"});
  expect_all_read_as(5400, Dimension::duration,
                     {"1.5 h", "90 minutes", "90分", "1.5時間", "1:30:00"});
  expect_all_read_as(0.02, Dimension::fraction, {".02", "2 %", "２％", "20 ‰"});
  expect_all_read_as(0.5, Dimension::flow,
                     {"1800 veh/h", "1800 vehicles per hour", "1800台/時", "150 veh/5min"});
  expect_all_read_as(66600, Dimension::moment,
                     {"18:30", "18:30:00", "6:30 PM", "１８：３０", "18時30分"});
  expect_all_read_as(1800, Dimension::moment, {"0:30", "12:30 am", "30 min"});
}

TEST(Quantity, RefusesWhatIsNotOne) {
  for (const char* text : {"", "m", "NaN", ".nan", "inf", "1e999", "1e308 km", "1e99999", "1.2.3",
                           "1,2,3", "--1", "0x10", "5 s", "5 m 3", "1 2", "1e", ".", "6:30"}) {
    EXPECT_THAT(parse_quantity(text, Dimension::length).error, HasSubstr("is not a length"))
        << text;
  }
  for (const char* text : {"6:3", "6:60", "6:30:", "-6:30", "13:30 pm", "1:00:00:00", "6.5:30"}) {
    EXPECT_THAT(parse_quantity(text, Dimension::moment).error, HasSubstr("is not a time")) << text;
  }
  EXPECT_THAT(parse_quantity("2.5", Dimension::whole).error, HasSubstr("whole number"));
  EXPECT_THAT(parse_quantity("1800", Dimension::flow).error, HasSubstr("needs its unit"));
  EXPECT_THAT(parse_quantity("1:30", Dimension::duration).error, HasSubstr("hours or minutes"));
}

TEST(Quantity, ThreeDigitsAfterAMarkNeedTheConvention) {
  const auto read = [](const char* text, DecimalMark mark) {
    return parse_quantity(text, Dimension::number, nullptr, mark).value;
  };
  EXPECT_EQ(read("1,234", DecimalMark::point), 1234);
  EXPECT_EQ(read("1,234", DecimalMark::comma), 1.234);
  EXPECT_EQ(read("1.234", DecimalMark::comma), 1234);
  EXPECT_EQ(read("1.234", DecimalMark::unstated), 1.234);
  EXPECT_EQ(read("0,234", DecimalMark::unknown), 0.234);
  EXPECT_EQ(read("1,234,567", DecimalMark::unknown), 1234567);
  EXPECT_TRUE(std::isnan(read("1,234", DecimalMark::unstated)));
  EXPECT_TRUE(std::isnan(read("1.234", DecimalMark::unknown)));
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
