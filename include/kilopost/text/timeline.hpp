#pragma once

#include <optional>

#include "kilopost/text/quantity.hpp"

namespace kilopost::input {

/// The times of a series, in order: clock times run on past midnight.
class Timeline {
 public:
  /// `start` is in seconds after midnight. Plain times count from `origin` seconds after it.
  Timeline(double start, double origin) : start_(start), origin_(origin) {}

  /// Seconds since the start.
  double next(const Quantity& moment, std::optional<int> date = {});
  /// Of a whole series, by its first and last times: clock times that ended before the start are
  /// a day later, if they began more than 12 hours before.
  [[nodiscard]] bool is_a_day_later(double first, double last) const;
  [[nodiscard]] bool has_clock_times() const { return last_clock_.has_value(); }

 private:
  double start_;
  double origin_;
  bool has_plain_times_ = false;
  int days_ = 0;
  std::optional<int> first_date_;
  std::optional<double> last_clock_;
};

}  // namespace kilopost::input
