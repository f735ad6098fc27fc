#include "kilopost/text/csv/rows.hpp"

#include <algorithm>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {

bool CsvRows::next() {
  while (!rest_.empty()) {
    cells_.clear();
    unescaped_.clear();
    fault_ = {};
    line_ = next_line_;
    for (bool more = true; more;) {
      const std::string_view cell = take_cell();
      if (cells_.size() < max_csv_columns) {
        cells_.push_back(cell);
      } else {
        fault_ = "the row has more columns than a spreadsheet";
      }
      more = rest_.starts_with(delimiter_);
      if (!rest_.empty()) rest_.remove_prefix(1);
    }
    ++next_line_;
    fields_ = cells_.size();
    while (!cells_.empty() && cells_.back().empty()) cells_.pop_back();
    if (!cells_.empty() || !fault_.empty()) return true;
  }
  return false;
}

std::string_view CsvRows::take_until_delimiter() {
  std::size_t size = 0;
  while (size < rest_.size() && rest_[size] != delimiter_ && rest_[size] != '\n') ++size;
  const std::string_view cell = rest_.substr(0, size);
  rest_.remove_prefix(size);
  return trim(cell);
}

std::string_view CsvRows::take_cell() {
  while (rest_.starts_with(' ')) rest_.remove_prefix(1);
  if (rest_.starts_with("=\"")) rest_.remove_prefix(1);  // how exports keep Excel from converting
  if (!rest_.starts_with('"')) return take_until_delimiter();
  const std::string_view cell = take_quoted();
  if (!take_until_delimiter().empty()) fault_ = "text follows a closing quote";
  return cell;
}

std::string_view CsvRows::take_quoted() {
  std::size_t close = rest_.find('"', 1);
  while (close != npos && rest_.substr(close).starts_with("\"\"")) {
    close = rest_.find('"', close + 2);
  }
  if (close == npos) {
    fault_ = "a quote opens here and never closes";
    return take_until_delimiter();
  }
  const std::string_view cell = rest_.substr(1, close - 1);
  rest_.remove_prefix(close + 1);
  next_line_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
  if (cell.find('"') == npos) return cell;
  std::string& unescaped = unescaped_.emplace_back();
  for (std::size_t i = 0; i < cell.size(); i += cell[i] == '"' ? 2 : 1) unescaped += cell[i];
  return unescaped;
}

}  // namespace kilopost::input
