#include "clock.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>

namespace kilopost::input {

double since_start(const Quantity& moment, const Time& time) {
  if (moment.basis != Basis::clock) return moment.value;
  const double seconds = moment.value - time.clock_start;
  return seconds < -day / 2 ? seconds + day : seconds;
}

Step first_step_from(double seconds, const Time& time) {
  if (std::isnan(seconds + time.step) || seconds <= 0) return 0;
  return static_cast<Step>(
      whole_multiple(seconds, time.step).value_or(std::ceil(seconds / time.step)));
}

namespace {

Window window_of(const Entry& map, const Quantity& begin) {
  const Time& time = map.scenario().time;
  double from = since_start(begin, time);
  if (!map.has("end")) return {first_step_from(from, time), never};

  const Quantity end = map["end"].quantity();
  double to = since_start(end, time);
  if (end.basis == Basis::clock && begin.basis == Basis::clock) {
    const double length = end.value - begin.value;
    to = from + (length <= -day / 2 ? length + day : length);
    // 25:00 names its day itself, and a `begin` on the next day must then come before it.
    if (end.value >= day && length > 0) {
      to = end.value - time.clock_start;
      if (from >= to) from -= day;
    }
  }
  if (end.basis == Basis::clock && to <= 0) {
    to += day;
    if (begin.basis == Basis::clock) from += day;
  }
  if (to <= from) map["end"].fail("it must come after `begin`; write 25:00 for 1:00 the next day");
  return {first_step_from(from, time), first_step_from(to, time)};
}

/// Excel shows a time of 24:00 or more with a date, counted from `1900/1/0`.
constexpr int excel_day_zero = -25568;

}  // namespace

Window read_window(const Entry& map) {
  const Quantity begin = map.has("begin") ? map["begin"].quantity() : Quantity{};
  const Window window = window_of(map, begin);
  const Time& time = map.scenario().time;
  if (window.begin < time.duration) return window;
  // A run that is merely cut short is no cause for doubt.
  if (begin.basis == Basis::clock && (time.clock_start == 0 || begin.value < time.clock_start)) {
    map["begin"].warn("the run is over before this clock time; is time.start right?");
  }
  return window;
}

std::optional<int> take_date(std::string_view& text) {
  using Marks = std::array<std::string_view, 3>;
  for (const Marks& marks : {Marks{"-", "-", ""}, Marks{"/", "/", ""}, Marks{"年", "月", "日"}}) {
    if (text.size() < 8 || !text.substr(4).starts_with(marks[0])) continue;
    std::array<unsigned short, 3> fields{};
    std::string_view rest = text;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const auto [end, error] = std::from_chars(rest.begin(), rest.end(), fields[i]);
      rest = {end, rest.end()};
      if (error != std::errc{} || !rest.starts_with(marks[i])) return std::nullopt;
      rest.remove_prefix(marks[i].size());
    }
    if (rest.starts_with(' ') || rest.starts_with('T')) {
      rest.remove_prefix(1);
    } else if (!rest.empty() && marks[2].empty()) {
      return std::nullopt;
    }
    if (fields[1] > 12 || fields[2] > 31) return std::nullopt;
    const std::chrono::year_month_day date{
        std::chrono::year(fields[0]), std::chrono::month(fields[1]), std::chrono::day(fields[2])};
    if (!date.ok() && fields != std::array<unsigned short, 3>{1900, 1, 0}) return std::nullopt;
    text = rest;
    return static_cast<int>(std::chrono::sys_days(date).time_since_epoch().count());
  }
  return std::nullopt;
}

double Timeline::next(const Quantity& moment, std::optional<int> date) {
  if (moment.basis != Basis::clock) {
    has_plain_times_ = true;
    return moment.value + origin_;
  }
  if (date) {
    const bool from_excel = *date >= excel_day_zero && *date < excel_day_zero + 32;
    if (!first_date_) first_date_ = from_excel && last_clock_ ? excel_day_zero : *date;
    days_ = *date - *first_date_;
  } else if (moment.value <= last_clock_.value_or(has_plain_times_ ? start_ : 0) - day / 2) {
    ++days_;
  }
  last_clock_ = moment.value;
  return moment.value + days_ * day - start_;
}

void Timeline::finish(Curve& curve) const {
  if (has_plain_times_ || curve.points.empty()) return;
  if (curve.points.front().at >= -day / 2 || curve.points.back().at >= 0) return;
  for (Curve::Point& point : curve.points) point.at += day;
}

}  // namespace kilopost::input
