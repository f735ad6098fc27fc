// Clock times and dates as people write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace kilopost::input {

inline constexpr double day = 86400;

/// Seconds of `h:mm` or `h:mm:ss.s`.
std::optional<double> parse_colons(std::string_view text);

/// Seconds after midnight of `6:30`, `25:10:00`, `6:30 pm` or `6時30分`.
std::optional<double> parse_clock(std::string_view folded);

/// Of `6:00-6:30`. Where only one end says am or pm, the other is in whichever half of the day is
/// nearer.
std::optional<double> start_of_period(std::string_view folded);

/// As in `6.30`.
bool looks_like_clock(std::string_view number);

/// `06:30`, with seconds where there are any.
std::string clock_text(double seconds);

struct DaysAndDuration {
  std::string_view days;
  std::string duration;
};
/// `2` and `12:00:00` of SLURM's `2-12`. Any other text is the duration, without days.
DaysAndDuration split_slurm_days(std::string_view text);

/// Takes a leading `2001-06-11`, `2001/6/11`, `2001.6.11` or `2001年6月11日` off folded text, and
/// gives its day number.
std::optional<int> take_date(std::string_view& text);

}  // namespace kilopost::input
