#include "kilopost/text/clock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/number.hpp"

namespace kilopost::input {

std::optional<double> parse_colons(std::string_view text) {
  double seconds = 0;
  for (const double scale : {3600.0, 60.0, 1.0}) {
    const std::string_view field = text.substr(0, text.find(':'));
    const std::size_t digits = std::min(field.find_first_not_of("0123456789"), field.size());
    double value = 0;
    if (digits == 0 || digits > 6 || (scale > 1 && digits < field.size())) return std::nullopt;
    if (parse_number(field, 0, DecimalMark::comma, value) != NumberFault::none) return std::nullopt;
    if (scale < 3600 && (digits != 2 || value >= 60)) return std::nullopt;
    seconds += scale * value;
    if (field.size() == text.size()) return seconds;
    text.remove_prefix(field.size() + 1);
  }
  return std::nullopt;
}

std::optional<double> parse_clock(std::string text) {
  std::string half;  // of the day, which Japanese puts first
  for (const auto& [word, mark] : {std::pair{"午前", "am"}, {"午後", "pm"}}) {
    if (!text.starts_with(word)) continue;
    replace_all(text, word, "");
    text = std::string(trim(text));
    half = mark;
  }
  if (text.find("時") != npos) {
    replace_all(text, "時台", "時");
    if (text.ends_with("時")) text += "00";
    replace_all(text, "時", ":");
    replace_all(text, "分", text.ends_with("分") ? "" : ":");
    replace_all(text, "秒", "");
  }
  text += half;
  replace_all(text, ".m.", "m");
  const bool afternoon = text.ends_with("pm");
  if (!afternoon && !text.ends_with("am")) return parse_colons(text);
  constexpr double noon = 12 * 3600;
  const auto seconds = parse_colons(trim(std::string_view(text).substr(0, text.size() - 2)));
  if (!seconds || *seconds >= noon + 3600) return std::nullopt;
  return std::fmod(*seconds, noon) + (afternoon ? noon : 0);
}

bool looks_like_clock(std::string_view number) {
  const std::size_t point = number.find('.');
  return (point == 1 || point == 2) && number.size() == point + 3 && number[point + 1] < '6';
}

std::string clock_text(double seconds) {
  const auto minutes = static_cast<long long>(seconds / 60);
  const double rest = seconds - 60 * static_cast<double>(minutes);
  const std::string text = fmt::format("{:02}:{:02}", minutes / 60, minutes % 60);
  return rest == 0 ? text : text + (rest < 10 ? ":0" : ":") + decimal_text(rest, 1e6);
}

DaysAndDuration split_slurm_days(std::string_view text) {
  const std::size_t dash = text.find_first_not_of("0123456789");
  if (dash == 0 || dash == npos || text[dash] != '-') return {{}, std::string(text)};
  // After the days come hours, then optionally minutes and seconds.
  std::string hours(text.substr(dash + 1));
  while (hours.find(':') == hours.rfind(':')) hours += ":00";
  return {text.substr(0, dash), hours};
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

}  // namespace kilopost::input
