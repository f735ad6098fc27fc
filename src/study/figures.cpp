#include "kilopost/study/figures.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace kilopost {

std::string bytes_text(double bytes) {
  constexpr std::array units = {"B", "kB", "MB", "GB", "TB", "PB", "EB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) bytes /= 1000;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

std::string duration_text(double seconds) {
  if (seconds < 99.95) return fmt::format("{:.3g} s", seconds);
  const bool in_hours = seconds >= 3599.5;
  const std::int64_t small = std::llround(in_hours ? seconds / 60 : seconds);
  std::string large = fmt::format("{} {}", small / 60, in_hours ? "h" : "min");
  if (small % 60 == 0) return large;
  return fmt::format("{} {} {}", large, small % 60, in_hours ? "min" : "s");
}

std::string grouped(std::int64_t count) {
  std::string digits = std::to_string(count);
  for (auto place = std::ssize(digits) - 3; place > (count < 0 ? 1 : 0); place -= 3) {
    digits.insert(place, ",");
  }
  return digits;
}

std::string counted(std::int64_t count, std::string_view noun) {
  return grouped(count) + ' ' + std::string(noun) + (count == 1 ? "" : "s");
}

}  // namespace kilopost
