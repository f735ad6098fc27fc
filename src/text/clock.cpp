#include "kilopost/text/clock.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <chrono>
#include <cmath>
#include <tuple>
#include <utility>
#include <vector>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/number.hpp"
#include "notation.hpp"

namespace kilopost::input {
namespace {

using namespace std::string_view_literals;

constexpr double noon = day / 2;

/// Takes `am`, `p.m.` or the like off the end, and gives when that half of the day begins.
std::optional<double> take_am_or_pm(std::string_view& text) {
  std::string_view rest = text;
  const auto take = [&](char last) {
    const bool is_there = rest.ends_with(last);
    if (is_there) rest.remove_suffix(1);
    return is_there;
  };
  take('.');
  if (!take('m')) return std::nullopt;
  take('.');
  const bool is_afternoon = take('p');
  if (!is_afternoon && !take('a')) return std::nullopt;
  text = trim(rest);
  return is_afternoon ? noon : 0;
}

/// The same, or a leading `午前` or `午後`.
std::optional<double> take_half_of_day(std::string_view& text) {
  for (const auto& [word, begin] : {std::pair{"午前"sv, 0.0}, {"午後"sv, noon}}) {
    if (!text.starts_with(word)) continue;
    text = trim(text.substr(word.size()));
    if (std::string_view rest = text; take_am_or_pm(rest) == begin) text = rest;  // said twice
    return begin;
  }
  return take_am_or_pm(text);
}

/// The times that one end of a period may mean: without the other's am or pm, either half's.
std::vector<double> meanings_of(std::string_view end, std::string_view other) {
  const std::optional<double> seconds = parse_clock(end);
  if (!seconds) return {};
  if (take_half_of_day(end) || !take_half_of_day(other) || *seconds >= noon + 3600) {
    return {*seconds};
  }
  return {std::fmod(*seconds, noon), std::fmod(*seconds, noon) + noon};
}

}  // namespace

std::optional<double> parse_colons(std::string_view text) {
  double seconds = 0;
  for (const double scale : {3600.0, 60.0, 1.0}) {
    std::string field(text.substr(0, text.find(':')));
    const std::size_t digits = std::min(field.find_first_not_of("0123456789"), field.size());
    double value = 0;
    if (digits == 0 || digits > 6 || (scale > 1 && digits < field.size())) return std::nullopt;
    if (field.find_first_not_of("0123456789.,") != npos) return std::nullopt;
    std::replace(field.begin(), field.end(), ',', '.');
    if (parse_number(field, 0, DecimalMark::point, value) != NumberFault::none) return std::nullopt;
    if (scale < 3600 && (digits > 2 || value >= 60)) return std::nullopt;
    seconds += scale * value;
    if (field.size() == text.size()) return seconds;
    text.remove_prefix(field.size() + 1);
  }
  return std::nullopt;
}

std::optional<double> parse_clock(std::string_view folded) {
  if (folded.find(':') == npos && folded.find("時") == npos && !folded.starts_with("午")) {
    return std::nullopt;
  }
  const std::optional<double> half = take_half_of_day(folded);
  std::string text(folded);
  replace_all(text, "時台", "時");
  if (text.ends_with("時")) text += "00";
  replace_all(text, "時", ":");
  if (text.find(':') != npos) {
    replace_all(text, "分", text.ends_with("分") ? "" : ":");
    // The second field is minutes, whatever follows it.
    if (text.find(':') != text.rfind(':')) replace_all(text, "秒", "");
  }
  const std::optional<double> seconds = parse_colons(text);
  if (!seconds || !half) return seconds;
  if (*seconds >= noon + 3600) return std::nullopt;
  return std::fmod(*seconds, noon) + *half;
}

std::optional<double> start_of_period(std::string_view folded) {
  for (const std::string& dash : notation().span_dashes) {
    const std::size_t at = folded.find(dash);
    if (at == npos) continue;
    const std::string_view first = trim(folded.substr(0, at));
    const std::string_view last = trim(folded.substr(at + dash.size()));
    std::optional<double> start;
    double shortest = HUGE_VAL;
    for (const double begin : meanings_of(first, last)) {
      for (const double end : meanings_of(last, first)) {
        const double length = end - begin + day * std::floor((begin - end) / day + 1);  // (0, day]
        if (length < shortest) std::tie(shortest, start) = std::pair{length, begin};
      }
    }
    return start;
  }
  return std::nullopt;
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
  for (const Marks& marks :
       {Marks{"-", "-", ""}, Marks{"/", "/", ""}, Marks{".", ".", ""}, Marks{"年", "月", "日"}}) {
    if (text.size() < 8 || !text.substr(4).starts_with(marks[0])) continue;
    std::array<unsigned short, 3> fields{};
    std::string_view rest = text;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      const auto [end, error] = std::from_chars(rest.begin(), rest.end(), fields[i]);
      rest = {end, rest.end()};
      if (error != std::errc{} || !rest.starts_with(marks[i])) return std::nullopt;
      rest.remove_prefix(marks[i].size());
    }
    if (rest.starts_with(' ') || rest.starts_with('t')) {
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
