// Splits CSV text into rows and cells, skipping blank rows.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace kilopost::input {

inline constexpr std::size_t max_csv_columns = 16'384;

class CsvRows {
 public:
  CsvRows(std::string_view text, char delimiter) : rest_(text), delimiter_(delimiter) {}

  bool next();
  /// Trimmed, except inside quotes.
  [[nodiscard]] std::span<const std::string_view> cells() const { return cells_; }
  /// How many cells the row has with the empty ones at its end, which cells() lacks.
  [[nodiscard]] std::size_t fields() const { return fields_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  [[nodiscard]] char delimiter() const { return delimiter_; }
  /// Why the row could not be split; empty if it could.
  [[nodiscard]] std::string_view fault() const { return fault_; }

 private:
  std::string_view take_cell();
  std::string_view take_quoted();
  std::string_view take_until_delimiter();

  std::string_view rest_;
  char delimiter_;
  std::size_t fields_ = 0;
  std::size_t line_ = 0;
  std::size_t next_line_ = 1;
  std::vector<std::string_view> cells_;
  std::deque<std::string> unescaped_;
  std::string_view fault_;
};

}  // namespace kilopost::input
