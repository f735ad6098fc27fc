#include "kilopost/output/csv.hpp"

#include <gtest/gtest.h>

#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>

namespace kilopost {
namespace {

std::string cell_of(CsvRow& (CsvRow::*write)(double), double value) {
  std::string text;
  CsvRow row(text);
  (row.*write)(value);
  text.pop_back();
  return text;
}

TEST(Csv, ARowIsItsCellsAndALineEnd) {
  std::string text;
  CsvRow(text).cell("a").whole(-12).measure(std::nan("")).exact(0.5).end();
  EXPECT_EQ(text, "a,-12,,0.5\n");
}

TEST(Csv, NamesAreQuotedAndNeverFormulas) {
  EXPECT_EQ(csv_name("4kp"), "4kp");
  EXPECT_EQ(csv_name(""), "");
  EXPECT_EQ(csv_name("-1kp"), "'-1kp");
  EXPECT_EQ(csv_name("@a"), "'@a");
  EXPECT_EQ(csv_name("＝１"), "'＝１");
  EXPECT_EQ(csv_name("'a"), "''a");
  EXPECT_EQ(csv_name(" a"), "\" a\"");
  EXPECT_EQ(csv_name("=A(\"b\",1)"), "\"'=A(\"\"b\"\",1)\"");
}

TEST(Csv, CoordinatesLoseTheResidueOfArithmetic) {
  EXPECT_EQ(cell_of(&CsvRow::coordinate, 3 * 0.1), "0.3");
  EXPECT_EQ(cell_of(&CsvRow::coordinate, 86400.3 - 86000.1), "400.2");
  EXPECT_EQ(cell_of(&CsvRow::coordinate, 1e9), "1000000000");
  EXPECT_EQ(cell_of(&CsvRow::coordinate, -1e-12), "0");
}

TEST(Csv, MeasuresHaveTwelveDigits) {
  EXPECT_EQ(cell_of(&CsvRow::measure, 200.0 / 3), "66.6666666667");
  EXPECT_EQ(cell_of(&CsvRow::measure, 0.1 + 0.2), "0.3");
  EXPECT_EQ(cell_of(&CsvRow::measure, 1800), "1800");
}

TEST(Csv, MeasuresOfAnySizeAreRoundedAsPrintfWould) {
  std::mt19937_64 bits(1);
  for (int i = 0; i < 20000; ++i) {
    const double value =
        std::ldexp(static_cast<double>(static_cast<std::int64_t>(bits())), -(i % 90));
    std::array<char, 32> expected{};
    std::snprintf(expected.data(), expected.size(), "%.12g", value);
    const std::string text = cell_of(&CsvRow::measure, value);
    // A value within a rounding error of a tie may go either way.
    if (text == expected.data()) continue;
    ASSERT_NEAR(std::stod(text), value, std::abs(std::stod(expected.data()) - value) * 1.01)
        << text;
  }
  EXPECT_EQ(cell_of(&CsvRow::measure, -0.00125), "-0.00125");
  EXPECT_EQ(cell_of(&CsvRow::measure, 9.9999999999999), "10");
}

TEST(Csv, ExactNumbersOfAnySizeReadBack) {
  std::mt19937_64 bits(1);
  for (int i = 0; i < 20000; ++i) {
    const double any = std::bit_cast<double>(bits());
    const double moderate = std::ldexp(static_cast<double>(bits()), -(i % 100));
    for (const double value : {any, -moderate}) {
      if (std::isnan(value)) continue;
      ASSERT_EQ(std::strtod(cell_of(&CsvRow::exact, value).c_str(), nullptr), value);
    }
  }
}

}  // namespace
}  // namespace kilopost
