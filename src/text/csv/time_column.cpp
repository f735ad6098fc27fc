#include "kilopost/text/csv/time_column.hpp"

#include <cmath>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"

namespace kilopost::input {
namespace {

/// `6:00` of `6:00-6:30`. An `am` or `pm` at the end alone may not hold for the start.
std::string_view start_of_interval(std::string_view text) {
  for (const std::string_view dash : {"-", "~", "〜"}) {
    const std::string_view start = trim(text.substr(0, text.find(dash)));
    const bool is_clock = start.find(':') != npos || start.find("時") != npos;
    if (start.size() < text.size() && is_clock && start.ends_with('m') == text.ends_with('m') &&
        parse_quantity(text.substr(text.find(dash) + dash.size()), Dimension::moment).basis ==
            Basis::clock) {
      return start;
    }
  }
  return text;
}

}  // namespace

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
  std::string_view text = table_.cell(column_);
  std::optional<int> date = take_date(text);
  if (date && text.empty()) text = "0:00";  // which Excel leaves out
  std::string_view date_text = dates_ ? table_.cell(*dates_) : "";
  if (!date) date = take_date(date_text);
  if (text.find(':') != npos && text.substr(0, text.find(':')).find_first_of("./") != npos) {
    table_.fail(column_, quote(text) + " has a date in an unknown order; write it as 2001-06-11");
    return NAN;
  }
  const std::string time = fold(text);
  const std::string_view start = start_of_interval(time);
  const Quantity moment = table_.quantity(column_, start.size() < time.size() ? start : text);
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
