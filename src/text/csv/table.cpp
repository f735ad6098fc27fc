#include "kilopost/text/csv/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

/// `12+345` is in km and m. In a column of feet, `123+45` is in hundreds of feet and feet.
std::optional<Quantity> parse_chainage(std::string_view text, const UnitOfMeasure* unit) {
  std::string digits = fold(text);
  std::erase(digits, ' ');
  for (const std::string_view prefix : {"km", "kp", "pk", "k"}) {
    if (digits.starts_with(prefix)) digits.erase(0, prefix.size());
  }
  const std::size_t plus = digits.find_first_not_of("0123456789");
  if (plus == 0 || plus == npos || digits[plus] != '+') return std::nullopt;
  digits.erase(plus, 1);
  std::ranges::replace(digits, ',', '.');
  const bool in_feet = unit == find_unit("ft");
  const std::size_t places = std::min(digits.find('.'), digits.size()) - plus;
  if (places != (in_feet ? 2 : 3) || (is_imperial(unit) && !in_feet) ||
      digits.find_first_not_of("0123456789.") != npos) {
    return Quantity{NAN, Basis::si,
                    quote(text) +
                        " is no chainage such as 12+345 (km and m), or 123+45 under a "
                        "heading in ft"};
  }
  return parse_quantity(digits, Dimension::length, find_unit(in_feet ? "ft" : "m"),
                        DecimalMark::point);
}

bool is_decoration(std::span<const std::string_view> cells) {
  const auto is_rule = [](std::string_view cell) { return cell.find_first_not_of("-=") == npos; };
  return (cells.size() == 1 && (cells[0].starts_with('#') || cells[0] == "```")) ||
         std::ranges::all_of(cells, is_rule);
}

}  // namespace

bool is_imperial(const UnitOfMeasure* unit) {
  if (unit == nullptr) return false;
  const std::string_view symbol = symbol_of(*unit);
  return symbol == "mi" || symbol == "ft" || symbol == "mph" || symbol == "ft/s";
}

bool CsvTable::next_row(bool may_be_empty) {
  while (!errors_.is_full() && rows_.next()) {
    const auto cells = rows_.cells();
    if (!rows_.fault().empty()) {
      fail_at(line(), {}, rows_.fault());
    } else if (is_decoration(cells) || is_summary_row()) {
      continue;
    } else if (cells.size() > headings_.size()) {
      fail_at(
          line(), {},
          fmt::format("the row has {} cells and the header {}{}", cells.size(), headings_.size(),
                      rows_.delimiter() == ',' ? "; a number with a comma needs quotes" : ""));
    } else if (!std::equal(cells.begin(), cells.end(), headings_.begin(), headings_.end())) {
      spills_.see(rows_);
      return has_rows_ = true;
    }
  }
  if (const std::size_t spilt = spills_.suspect(last_column_is_read_); spilt != 0) {
    fail_at(spilt, {}, "the row has more cells than it should; a number with a comma needs quotes");
  }
  if (has_header() && !has_rows_ && !may_be_empty) {
    fail_at(header_line_, {}, "no rows of values follow the header");
  }
  return false;
}

std::string_view CsvTable::cell(const CsvColumn& column) const {
  return column.index < rows_.cells().size() ? rows_.cells()[column.index] : std::string_view{};
}

DecimalMark CsvTable::decimal_mark() {
  if (mark_) return *mark_;
  bool point = false;
  bool comma = false;
  for (CsvRows rows(text_, rows_.delimiter()); rows.next();) {
    for (std::size_t index = 0; index < rows.cells().size(); ++index) {
      const std::string_view text = rows.cells()[index];
      const bool can_tell = !point || text.find(',') != npos;
      if (rows.line() <= header_line_ || index == names_column_ || !can_tell) continue;
      const DecimalMark proven = decimal_mark_of(text);
      point = point || proven == DecimalMark::point;
      comma = comma || proven == DecimalMark::comma;
    }
  }
  // Semicolons part the cells where the comma is decimal, so there 1.234 may well be thousands.
  mark_ = comma || rows_.delimiter() == ';' ? DecimalMark::unknown : DecimalMark::unstated;
  if (point != comma) mark_ = point ? DecimalMark::point : DecimalMark::comma;
  return *mark_;
}

Quantity CsvTable::quantity(const CsvColumn& column, std::string_view text) {
  // Most cells are plain numbers in SI, which need none of the general parser's work.
  const UnitOfMeasure* unit = column.unit;
  const bool is_si = unit != nullptr ? unit->power_of_ten == 0 && unit->times == unit->over &&
                                           unit->basis == Basis::si
                                     : column.dimension < Dimension::flow;
  const bool may_be_imperial = imperial_unit_ != nullptr && unit == nullptr;
  if (is_si && !may_be_imperial && !text.empty() && is_digit(text[0]) &&
      !(text.size() == 4 && text[0] == '0') && (text.size() < 4 || text.end()[-4] != '.')) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    const bool fits = column.dimension != Dimension::whole || value == std::floor(value);
    if (error == std::errc{} && end == text.end() && fits) {
      return {value, Basis::si, {}, unit == nullptr};
    }
  }
  Quantity result = parse_quantity(text, column.dimension, unit, DecimalMark::unknown);
  if (!result.error.empty()) result = parse_quantity(text, column.dimension, unit, decimal_mark());
  if (!result.error.empty() && column.dimension == Dimension::length) {
    result = parse_chainage(text, unit).value_or(result);
  }
  check_bare_unit(column, text, result);
  if (text.empty()) result.error = "the cell is empty";
  result.value = value_of(column, result);
  result.error.clear();
  return result;
}

/// Beside miles, a bare elevation is likelier to be in feet than in metres.
void CsvTable::check_bare_unit(const CsvColumn& column, std::string_view text, Quantity& quantity) {
  if (column.dimension != Dimension::length && column.dimension != Dimension::speed) return;
  if (imperial_unit_ == nullptr && !quantity.is_bare && !text.empty() && !is_digit(text.back())) {
    const UnitOfMeasure* own = find_unit(split_unit(fold(text)).unit);
    if (is_imperial(own)) imperial_unit_ = own;
  } else if (imperial_unit_ != nullptr && quantity.is_bare && quantity.value != 0) {
    quantity.value = NAN;
    if (std::exchange(asked_for_unit_, true)) return;
    quantity.error = fmt::format(
        "{} has no unit, and the file has others in {}; name the unit in the heading: {}",
        quote(text), symbol_of(*imperial_unit_),
        column.dimension == Dimension::length ? "(ft), (m), (mi) or (km)"
                                              : "(mph), (km/h) or (m/s)");
  }
}

double CsvTable::value_of(const CsvColumn& column, const Quantity& quantity) const {
  if (!quantity.error.empty()) fail(column, quantity.error);
  if (!quantity.doubt.empty()) warn(column, quantity.doubt);
  return quantity.value;
}

void CsvTable::fail(std::size_t line, const CsvColumn& column, std::string_view cause) const {
  fail_at(line, headings_[column.index], cause);
}

void CsvTable::warn(const CsvColumn& column, std::string_view cause) const {
  errors_.warn({file_.source, line()}, headings_[column.index], cause);
}

void CsvTable::fail_at(std::size_t line, std::string_view key, std::string_view cause) const {
  errors_.add({file_.source, line}, key, cause);
}

}  // namespace kilopost::input
