// CSV as spreadsheets and people save it: any delimiter and decimal mark, a title above the
// header, blank rows, and units in the header, in a row under it or in the cells.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kilopost/text/csv/rows.hpp"
#include "kilopost/text/csv/spills.hpp"
#include "kilopost/text/errors.hpp"
#include "kilopost/text/quantity.hpp"

namespace kilopost::input {

/// A column to look for. Its heading is one of the names, with or without a unit: `speed`,
/// `speed_km_h`, `Speed (km/h)`.
struct CsvColumnKind {
  std::vector<std::string_view> names;  // the best first
  Dimension dimension = Dimension::number;
  bool unit_suffices = false;  // as a heading: `minute`, `km`
};

struct CsvColumn {
  std::size_t index = 0;
  Dimension dimension = Dimension::number;
  const UnitOfMeasure* unit = nullptr;  // of its bare numbers
};

/// Whether it is miles or feet, or a speed in them.
bool is_imperial(const UnitOfMeasure* unit);

/// Reads a table row by row. What it cannot read goes to `errors`.
class CsvTable {
 public:
  /// The header is the last row above the values with a column of the kind `key` and at least one
  /// more.
  CsvTable(std::string_view text, Place file, const CsvColumnKind& key, Errors& errors);

  [[nodiscard]] bool has_header() const { return !headings_.empty(); }
  [[nodiscard]] std::optional<CsvColumn> find(const CsvColumnKind& kind) const;
  /// Whether a heading starts with one of its names, whatever follows.
  [[nodiscard]] bool mentions(const CsvColumnKind& kind) const;
  /// As find(), but a missing column is an error.
  [[nodiscard]] std::optional<CsvColumn> require(const CsvColumnKind& kind) const;
  /// The column of exactly that heading, in the unit that the heading ends with.
  [[nodiscard]] std::optional<CsvColumn> require(std::string_view heading,
                                                 Dimension dimension) const;
  /// The column of that kind; or else, of a table with two columns, the one beside `key`.
  [[nodiscard]] std::optional<CsvColumn> require(const CsvColumnKind& kind,
                                                 const CsvColumn& key) const;

  /// Keeps a name such as `1,5` from counting as a sign of decimal commas.
  void holds_names(const CsvColumn& column) { names_column_ = column.index; }

  /// Skips rows of totals. False at the end, where a table without rows is an error unless
  /// `may_be_empty`.
  bool next_row(bool may_be_empty = false);
  [[nodiscard]] std::string_view cell(const CsvColumn& column) const;
  /// NaN after an error.
  Quantity quantity(const CsvColumn& column) { return quantity(column, cell(column)); }
  Quantity quantity(const CsvColumn& column, std::string_view text);
  /// Reports the quantity's error, if it has one.
  [[nodiscard]] double value_of(const CsvColumn& column, const Quantity& quantity) const;

  [[nodiscard]] std::size_t line() const { return rows_.line(); }
  void fail(const CsvColumn& column, std::string_view cause) const { fail(line(), column, cause); }
  void fail(std::size_t line, const CsvColumn& column, std::string_view cause) const;
  void warn(const CsvColumn& column, std::string_view cause) const;

 private:
  bool find_header(char delimiter, const CsvColumnKind& key, bool needs_values);
  void take_units_row();
  /// Gives the column the unit that stands under its heading, if one does.
  [[nodiscard]] CsvColumn with_unit_below(CsvColumn column) const;
  [[nodiscard]] std::optional<CsvColumn> in_its_unit(std::size_t index, Dimension dimension) const;
  /// Notes that the column is read, in its unit.
  [[nodiscard]] CsvColumn in_use(const CsvColumn& column) const;
  [[nodiscard]] bool is_summary_row() const;
  void check_bare_unit(const CsvColumn& column, std::string_view text, Quantity& quantity);
  DecimalMark decimal_mark();
  void fail_at(std::size_t line, std::string_view key, std::string_view cause) const;

  std::string_view text_;
  Place file_;
  Errors& errors_;
  CsvRows rows_;
  std::vector<std::string> headings_;
  std::vector<std::string> units_;  // of the row of units, as heading words
  std::size_t header_line_ = 0;
  std::size_t units_line_ = 0;
  std::size_t key_index_ = 0;
  bool has_rows_ = false;
  bool asked_for_unit_ = false;
  Spills spills_;
  mutable bool last_column_is_read_ = false;
  mutable const UnitOfMeasure* imperial_unit_ = nullptr;  // the first that a column or cell has
  std::optional<std::size_t> names_column_;
  std::optional<DecimalMark> mark_;
};

}  // namespace kilopost::input
