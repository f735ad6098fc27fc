#include "kilopost/output/csv.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "kilopost/text/csv/apostrophe.hpp"

namespace kilopost {
namespace {

template <class... Arguments>
CsvRow& number(CsvRow& row, Arguments... arguments) {
  std::array<char, 48> digits;
  const char* end = std::to_chars(digits.begin(), digits.end(), arguments...).ptr;
  return row.cell({digits.data(), end});
}

bool is_whole_below(double limit, double value) {
  return std::abs(value) < limit && static_cast<double>(static_cast<std::int64_t>(value)) == value;
}

constexpr std::array<double, 16> powers_of_ten = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                  1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// Rounds to so many decimals, and drops trailing zeros. Printing an integer is several times
/// quicker than printing a double. The rounded digits must fit in 63 bits.
CsvRow& decimal(CsvRow& row, double value, int decimals) {
  auto digits = static_cast<std::uint64_t>(std::llround(std::abs(value) * powers_of_ten[decimals]));
  if (digits == 0) return row.cell("0");
  for (; decimals > 0 && digits % 10 == 0; --decimals) digits /= 10;
  std::array<char, 24> text;
  char* first = text.end();
  for (; digits > 0 || decimals >= 0; digits /= 10) {
    *--first = static_cast<char>('0' + digits % 10);
    if (--decimals == 0) *--first = '.';
  }
  if (value < 0) *--first = '-';
  return row.cell({first, text.end()});
}

}  // namespace

std::string csv_text(std::string_view text) {
  const bool spaced = text.starts_with(' ') || text.ends_with(' ');
  if (!spaced && text.find_first_of(",;\"\t\r\n") == std::string_view::npos) {
    return std::string(text);
  }
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_name(std::string_view name) {
  return csv_text((needs_apostrophe(name) ? "'" : "") + std::string(name));
}

double to_millionths(double value) { return std::round(value * 1e6) / 1e6 + 0.0; }

CsvRow& CsvRow::cell(std::string_view prepared) {
  text_ += prepared;
  text_ += ',';
  return *this;
}

CsvRow& CsvRow::whole(std::int64_t value) { return number(*this, value); }

CsvRow& CsvRow::coordinate(double value) {
  const bool plain = std::abs(value) < 1e12 && !is_whole_below(1e12, value);
  return plain ? decimal(*this, value, 6) : exact(value);
}

CsvRow& CsvRow::measure(double value) {
  if (std::isnan(value) || is_whole_below(1e12, value)) return exact(value);
  const double size = std::abs(value);
  if (size < 1e-4 || size >= 1e11) return number(*this, value, std::chars_format::general, 12);
  int decimals = 15;
  while (size * powers_of_ten[decimals] >= 1e12) --decimals;
  return decimal(*this, value, decimals);
}

CsvRow& CsvRow::exact(double value) {
  if (std::isnan(value)) return cell("");
  if (is_whole_below(1e15, value)) return whole(static_cast<std::int64_t>(value));
  const bool moderate = std::abs(value) >= 1e-6 && std::abs(value) < 1e15;
  return number(*this, value, moderate ? std::chars_format::fixed : std::chars_format::scientific);
}

}  // namespace kilopost
