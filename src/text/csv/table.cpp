#include "kilopost/text/csv/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {

bool CsvTable::next_row(bool may_be_empty) {
  while (!errors_.is_full() && rows_.next()) {
    const auto cells = rows_.cells();
    if (!rows_.fault().empty()) {
      fail_at(line(), {}, rows_.fault());
    } else if (cells.size() == 1 && (cells[0].starts_with('#') || cells[0] == "```")) {
      continue;
    } else if (cells.size() > headings_.size()) {
      fail_at(
          line(), {},
          fmt::format("the row has {} cells and the header {}{}", cells.size(), headings_.size(),
                      rows_.delimiter() == ',' ? "; a number with a comma needs quotes" : ""));
    } else if (!std::equal(cells.begin(), cells.end(), headings_.begin(), headings_.end())) {
      return has_rows_ = true;
    }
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
  if (is_si && !text.empty() && is_digit(text[0]) && !(text.size() == 4 && text[0] == '0') &&
      (text.size() < 4 || text.end()[-4] != '.')) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    const bool fits = column.dimension != Dimension::whole || value == std::floor(value);
    if (error == std::errc{} && end == text.end() && fits) {
      return {value, Basis::si, {}, unit == nullptr};
    }
  }
  Quantity result = parse_quantity(text, column.dimension, unit, DecimalMark::unknown);
  if (!result.error.empty()) result = parse_quantity(text, column.dimension, unit, decimal_mark());
  if (text.empty()) result.error = "the cell is empty";
  result.value = value_of(column, result);
  result.error.clear();
  return result;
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
