#include "kilopost/text/csv/time_column.hpp"

#include <cmath>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"

namespace kilopost::input {

const CsvColumnKind& TimeColumn::kind() {
  static const CsvColumnKind times = {{"time", "clock", "t", "begin", "at", "timestamp", "zeit",
                                       "uhrzeit", "時刻", "時間", "時間帯", "日時"},
                                      Dimension::moment,
                                      true};
  return times;
}

TimeColumn::TimeColumn(CsvTable& table, const CsvColumn& column, Timeline& timeline)
    : table_(table),
      column_(column),
      dates_(table.find({{"date", "日付", "年月日"}})),
      timeline_(timeline) {}

double TimeColumn::read() {
  const std::string folded = fold(table_.cell(column_));
  std::string_view time = folded;
  std::optional<int> date = take_date(time);
  if (date && time.empty()) time = "0:00";  // which Excel leaves out
  const std::string_view text = date ? time : table_.cell(column_);
  const std::string_view date_text = dates_ ? table_.cell(*dates_) : "";
  if (!date && !date_text.empty()) {
    const std::string folded_date = fold(date_text);
    std::string_view rest = folded_date;
    date = take_date(rest);
  }
  const std::optional<double> start = start_of_period(time);
  if (!start && text.find(':') != npos &&
      text.substr(0, text.find(':')).find_first_of("./") != npos) {
    table_.fail(column_, quote(text) + " has a date in an unknown order; write it as 2001-06-11");
    return NAN;
  }
  const Quantity moment =
      start ? Quantity{*start, Basis::clock, {}} : table_.quantity(column_, text);
  last_bare_ = moment.is_bare ? std::optional(moment.value) : std::nullopt;

  // A date that cannot be read does no harm while it changes only at midnight.
  if (!date && !date_text.empty()) {
    if (!last_date_.empty() && date_text != last_date_ && moment.basis == Basis::clock &&
        moment.value > last_value_) {
      table_.fail(*dates_, quote(date_text) + " is in an unknown order; write it as 2001-06-11");
    }
    last_date_ = date_text;
  }
  last_value_ = moment.value;
  return timeline_.next(moment, date);
}

}  // namespace kilopost::input
