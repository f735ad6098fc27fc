// The times of a CSV file: plain, by the clock, with a date or as the interval that a count covers.
#pragma once

#include <optional>
#include <string>

#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/timeline.hpp"

namespace kilopost::input {

class TimeColumn {
 public:
  static const CsvColumnKind& kind();

  TimeColumn(CsvTable& table, const CsvColumn& column, Timeline& timeline);

  /// Of the table's present row, in seconds since the start; NaN after an error.
  double read();
  /// The last time as it was written, if it had no unit.
  [[nodiscard]] std::optional<double> last_bare() const { return last_bare_; }

 private:
  CsvTable& table_;
  CsvColumn column_;
  std::optional<CsvColumn> dates_;
  Timeline& timeline_;
  std::string last_date_;
  double last_value_ = 0;
  std::optional<double> last_bare_;
};

}  // namespace kilopost::input
