// From clock times to the time since the start of the run.
#pragma once

#include <optional>
#include <string_view>

#include "entry.hpp"

namespace kilopost::input {

inline constexpr double day = 86400;

/// Seconds since the start. A clock time more than 12 hours before it is on the next day.
double since_start(const Quantity& moment, const Time& time);

Step first_step_from(double seconds, const Time& time);

struct Window {
  Step begin = 0;
  Step end = never;
};

/// Of an open map with the keys `begin` and `end`. Clock times that would put the whole of it
/// before the start are on the next day.
Window read_window(const Entry& map);

/// Takes a leading `2001-06-11`, `2001/6/11` or `2001年6月11日` off the text and gives its day
/// number.
std::optional<int> take_date(std::string_view& text);

/// The times of a series, in order: clock times run on past midnight.
class Timeline {
 public:
  /// Plain times count from `origin`, in seconds since the start.
  Timeline(const Time& time, double origin) : start_(time.clock_start), origin_(origin) {}

  double next(const Quantity& moment, std::optional<int> date = {});
  /// Moves a series of clock times that ended before the start to the next day, if it began more
  /// than 12 hours before.
  void finish(Curve& curve) const;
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
