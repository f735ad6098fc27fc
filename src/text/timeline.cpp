#include "kilopost/text/timeline.hpp"

#include "kilopost/text/clock.hpp"

namespace kilopost::input {
namespace {

/// Excel shows a time of 24:00 or more with a date, counted from `1900/1/0`.
constexpr int excel_day_zero = -25568;

}  // namespace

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

bool Timeline::is_a_day_later(double first, double last) const {
  return !has_plain_times_ && first < -day / 2 && last < 0;
}

}  // namespace kilopost::input
