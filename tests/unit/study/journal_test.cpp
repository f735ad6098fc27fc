#include "kilopost/study/journal.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace kilopost {
namespace {

RunRecord sample_entry() {
  return {3,
          ~0ULL,
          {"1 s", "two\nlines"},
          {{"count", std::int64_t{1} << 60},
           {"speed", 0.1 + 0.2},
           {"whole", 2.0},
           {"none", std::nan("")}},
          std::nullopt};
}

TEST(Journal, ALineKeepsEveryNumberAndItsType) {
  const RunRecord written = sample_entry();
  const std::string line = encode_record(written);
  EXPECT_EQ(line.find('\n'), std::string::npos);
  const RunRecord read = decode_record(line).value();
  EXPECT_EQ(read.seed, written.seed);
  EXPECT_EQ(read.values, written.values);
  for (std::size_t i = 0; i < 3; ++i) EXPECT_EQ(read.numbers.at(i).value, written.numbers[i].value);
  EXPECT_TRUE(std::isnan(std::get<double>(read.numbers.at(3).value)));
}

TEST(Journal, NoPartOfALineIsTakenForARun) {
  const std::string line = encode_record(sample_entry());
  for (std::size_t length = 0; length < line.size(); ++length) {
    EXPECT_FALSE(decode_record(line.substr(0, length))) << length;
  }
}

}  // namespace
}  // namespace kilopost
