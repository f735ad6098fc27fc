#include "kilopost/text/number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

/// Whether `mark` parts the digits as it would part thousands: 1,234 or 12,345,678.
bool groups_thousands(std::string_view digits, char mark) {
  const std::size_t first = digits.find(mark);
  if (first == npos || first == 0 || first > 3 || digits[0] == '0') return false;
  for (std::size_t i = 0; i < digits.size(); ++i) {
    const bool at_mark = i >= first && (i - first) % 4 == 0;
    if (at_mark ? digits[i] != mark : !is_digit(digits[i])) return false;
  }
  return (digits.size() - first) % 4 == 0;
}

/// A number's parts: `-`, `1.234,5` and `-3` of -1.234,5e-3.
struct Digits {
  bool negative = false;
  std::string_view mantissa;
  std::string_view exponent;

  explicit Digits(std::string_view number) : negative(number.starts_with('-')) {
    if (negative || number.starts_with('+')) number.remove_prefix(1);
    mantissa = number.substr(0, number.find('e'));
    if (mantissa.size() < number.size()) exponent = number.substr(mantissa.size() + 1);
    if (exponent.starts_with('+')) exponent.remove_prefix(1);
  }

  [[nodiscard]] DecimalMark proven_mark() const {
    const std::size_t last = mantissa.find_last_of(".,");
    if (last == npos) return DecimalMark::unknown;
    bool is_point = mantissa[last] == '.';
    if (exponent.empty() && groups_thousands(mantissa, mantissa[last])) {
      if (mantissa.find(mantissa[last]) == last) return DecimalMark::unknown;
      is_point = !is_point;
    } else if (mantissa.find(mantissa[last]) != last) {
      return DecimalMark::unknown;
    }
    return is_point ? DecimalMark::point : DecimalMark::comma;
  }
};

}  // namespace

NumberAndUnit split_unit(std::string_view folded) {
  const auto digit_at = [&](std::size_t i) { return i < folded.size() && is_digit(folded[i]); };
  std::size_t end = folded.starts_with('-') || folded.starts_with('+') ? 1 : 0;
  for (; end < folded.size(); ++end) {
    const char c = folded[end];
    const bool parts_thousands =
        (c == ' ' || c == '\'') && digit_at(end + 1) && digit_at(end + 2) && digit_at(end + 3);
    if (!is_digit(c) && c != '.' && c != ',' && !parts_thousands) break;
  }
  if (end + 1 < folded.size() && folded[end] == 'e') {
    std::size_t digit = end + (folded[end + 1] == '-' || folded[end + 1] == '+' ? 2 : 1);
    while (digit_at(digit)) end = ++digit;
  }
  return {folded.substr(0, end), trim(folded.substr(end))};
}

DecimalMark proven_mark(std::string_view number) { return Digits(number).proven_mark(); }

NumberFault parse_number(std::string_view number, int power_of_ten, DecimalMark mark,
                         double& value) {
  const Digits digits(number);
  if (const DecimalMark proven = digits.proven_mark(); proven != DecimalMark::unknown) {
    mark = proven;
  } else if (groups_thousands(digits.mantissa, ',')) {
    if (mark == DecimalMark::unstated || mark == DecimalMark::unknown)
      return NumberFault::ambiguous;
  } else if (groups_thousands(digits.mantissa, '.') && mark == DecimalMark::unknown) {
    return NumberFault::ambiguous;
  }
  const std::size_t point = digits.mantissa.find(mark == DecimalMark::comma ? ',' : '.');
  std::string plain(digits.mantissa.substr(0, point));
  for (const char separator : {',', '.', ' ', '\''}) {
    if (groups_thousands(plain, separator)) std::erase(plain, separator);
  }
  if (!std::all_of(plain.begin(), plain.end(), is_digit)) return NumberFault::malformed;
  if (point != npos) plain.append(".").append(digits.mantissa.substr(point + 1));

  short exponent = 0;
  const char* exponent_end = digits.exponent.data() + digits.exponent.size();
  if (!digits.exponent.empty() &&
      std::from_chars(digits.exponent.data(), exponent_end, exponent).ec != std::errc{}) {
    return NumberFault::malformed;
  }
  plain.append("e").append(std::to_string(exponent + power_of_ten));
  const auto [end, error] = std::from_chars(plain.data(), plain.data() + plain.size(), value);
  if (error != std::errc{} || end != plain.data() + plain.size()) return NumberFault::malformed;
  if (digits.negative && value != 0) value = -value;
  return NumberFault::none;
}

std::optional<std::uint64_t> parse_digits(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
  return error == std::errc{} && end == digits.end() ? std::optional(value) : std::nullopt;
}

std::optional<std::uint64_t> parse_unsigned(std::string_view text) {
  std::string digits = fold(text);
  if (digits.ends_with(".0")) digits.resize(digits.size() - 2);
  return digits.starts_with("0x") ? parse_digits(digits.substr(2), 16) : parse_digits(digits);
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = fold(text);
  if (word == "true" || word == "yes" || word == "on") return true;
  if (word == "false" || word == "no" || word == "off") return false;
  return std::nullopt;
}

std::string decimal_text(double value, double size) {
  const int decimals = std::clamp(12 - static_cast<int>(std::log10(size + 1e-30)), 1, 40);
  std::string text = fmt::format("{:.{}f}", value, decimals);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.back() == '.') text.pop_back();
  return text == "-0" ? "0" : text;
}

}  // namespace kilopost::input
