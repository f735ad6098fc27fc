#include <gmock/gmock.h>

#include "kilopost/text/csv/rows.hpp"
#include "kilopost/text/csv/time_column.hpp"

namespace kilopost::input {
namespace {

using testing::ElementsAre;

/// Seconds after 5:30.
std::vector<double> times_in(std::string_view text) {
  Errors errors;
  CsvTable table(text, place_of_file("f.csv"), TimeColumn::kind(), errors);
  Timeline timeline(5.5 * 3600, 0);
  TimeColumn column(table, table.require(TimeColumn::kind()).value(), timeline);
  std::vector<double> times;
  while (table.next_row()) times.push_back(column.read());
  errors.throw_if_any();
  return times;
}

TEST(Csv, QuotesHoldDelimitersQuotesAndLineBreaks) {
  CsvRows rows("\n a ;\"b;\n\"\"c\"\"\";=\"007\";;\n;;\nd;\"e", ';');
  ASSERT_TRUE(rows.next());
  EXPECT_THAT(std::vector(rows.cells().begin(), rows.cells().end()),
              ElementsAre("a", "b;\n\"c\"", "007"));
  ASSERT_TRUE(rows.next());
  EXPECT_EQ(rows.line(), 5);
  EXPECT_EQ(rows.fault(), "a quote opens here and never closes");
}

TEST(Csv, DatesSayWhichDayItIs) {
  EXPECT_THAT(times_in("time,value\n2001/6/30 5:30,1\n2001/7/1,2\n"), ElementsAre(0, 66600));
  for (const char* a_day_apart : {"date,time,value\n2001/6/30,5:30,1\n2001/7/1,5:30,2\n",
                                  "time,value\n5:30,1\n1900/1/1 5:30,2\n",
                                  "time,value\n1900/1/0 5:30,1\n1900/1/1 5:30,2\n"}) {
    EXPECT_THAT(times_in(a_day_apart), ElementsAre(0, 86400)) << a_day_apart;
  }
}

}  // namespace
}  // namespace kilopost::input
