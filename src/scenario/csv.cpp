#include "csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "text.hpp"

namespace kilopost::input {
namespace {

constexpr std::size_t max_title_rows = 100;

/// `Speed (km/h)` becomes `speed_km/h`.
std::string heading_words(std::string_view heading) {
  std::string words;
  for (const char c : fold(heading)) {
    if (std::string_view(" _-()[]#\n\t").find(c) == npos) {
      words += c;
    } else if (!words.empty() && words.back() != '_') {
      words += '_';
    }
  }
  if (words.ends_with('_')) words.pop_back();
  return words;
}

const UnitOfMeasure* heading_unit(std::string_view words, Dimension dimension) {
  if (words.starts_with("in_")) words.remove_prefix(3);
  return find_unit(words, dimension);
}

struct Match {
  std::size_t rank = 0;
  const UnitOfMeasure* unit = nullptr;
};

std::optional<Match> match(std::string_view heading, const ColumnKind& kind) {
  const std::string words = heading_words(heading);
  for (std::size_t rank = 0; rank < kind.names.size(); ++rank) {
    if (!words.starts_with(kind.names[rank])) continue;
    std::string_view rest = std::string_view(words).substr(kind.names[rank].size());
    if (rest.empty()) return Match{rank, nullptr};
    if (rest[0] == '_' || rest[0] == '/') {
      rest.remove_prefix(1);
    } else if (is_letter(rest[0]) && kind.names[rank].size() < 3) {
      continue;
    }
    if (const UnitOfMeasure* unit = heading_unit(rest, kind.dimension)) return Match{rank, unit};
    if (kind.dimension == Dimension::moment && rest.starts_with("hh:mm")) return Match{rank, {}};
  }
  const UnitOfMeasure* unit = kind.unit_suffices ? heading_unit(words, kind.dimension) : nullptr;
  if (unit != nullptr) return Match{kind.names.size(), unit};
  return std::nullopt;
}

std::string wanted(const ColumnKind& kind) {
  return fmt::format("{} column ({}{})", kind.names[0], joined(kind.names),
                     si_symbol(kind.dimension).empty() ? "" : "; a unit may follow the name");
}

std::vector<std::string_view> views_of(const std::vector<std::string>& texts) {
  return {texts.begin(), texts.end()};
}

}  // namespace

CsvTable::CsvTable(std::string_view text, Place file, const ColumnKind& key, Errors& errors)
    : text_(text), file_(std::move(file)), errors_(errors), rows_({}, ',') {
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    if (!find_header(delimiter, key)) continue;
    take_units_row();
    return;
  }
  fail_at(1, {},
          trim(text).empty() ? "the file is empty"
                             : fmt::format("found no header with a {} beside others, parted by "
                                           "commas, semicolons or tabs",
                                           wanted(key)));
}

bool CsvTable::find_header(char delimiter, const ColumnKind& key) {
  const auto is_key = [&](std::string_view cell) { return match(cell, key).has_value(); };
  const auto is_word = [](std::string_view cell) { return !cell.empty() && !is_digit(cell[0]); };
  rows_ = CsvRows(text_, delimiter);
  for (std::size_t row = 0; row < max_title_rows && rows_.next(); ++row) {
    const auto cells = rows_.cells();
    if (std::count_if(cells.begin(), cells.end(), is_word) >= 2 &&
        std::any_of(cells.begin(), cells.end(), is_key)) {
      headings_.assign(cells.begin(), cells.end());
      header_line_ = rows_.line();
      return true;
    }
  }
  rows_ = CsvRows({}, delimiter);
  return false;
}

void CsvTable::take_units_row() {
  CsvRows next = rows_;
  if (!next.next() || !next.fault().empty() || next.cells().size() > headings_.size()) return;
  std::vector<std::string> units;
  for (const std::string_view cell : next.cells()) units.push_back(heading_words(cell));
  const auto is_unit = [](const std::string& words) {
    return find_unit(words) != nullptr || words.starts_with("hh:mm");
  };
  const auto is_value = [](const std::string& words) { return is_digit(words[0]); };
  if (std::none_of(units.begin(), units.end(), is_unit) ||
      std::any_of(units.begin(), units.end(), is_value)) {
    return;
  }
  units_ = std::move(units);
  units_line_ = next.line();
  rows_.next();
}

Column CsvTable::with_unit_below(Column column) const {
  const bool takes_unit = column.dimension > Dimension::whole;
  if (!takes_unit || column.index >= units_.size()) return column;
  const std::string& words = units_[column.index];
  if (words.empty() || (column.dimension == Dimension::moment && words.starts_with("hh:mm"))) {
    return column;
  }
  const UnitOfMeasure* unit = find_unit(words, column.dimension);
  if (column.unit == nullptr && unit != nullptr) {
    column.unit = unit;
  } else if (column.unit == nullptr ||
             (unit != column.unit &&
              !heading_words(headings_[column.index]).ends_with('_' + words))) {
    fail(units_line_, column, fmt::format("the unit {} does not fit this heading", quote(words)));
  }
  return column;
}

std::optional<Column> CsvTable::find(const ColumnKind& kind) const {
  std::optional<Column> best;
  const std::string* rival = nullptr;
  std::size_t best_rank = kind.names.size() + 1;
  for (std::size_t index = 0; index < headings_.size(); ++index) {
    const std::optional<Match> found = match(headings_[index], kind);
    if (!found || found->rank > best_rank) continue;
    if (found->rank == best_rank) {
      rival = &headings_[index];
    } else {
      best = Column{index, kind.dimension, found->unit};
      best_rank = found->rank;
      rival = nullptr;
    }
  }
  if (best && rival != nullptr) {
    fail_at(header_line_, {},
            fmt::format("both {} and {} could be the {} column", quote(headings_[best->index]),
                        quote(*rival), kind.names[0]));
  }
  return best ? std::optional(with_unit_below(*best)) : std::nullopt;
}

std::optional<Column> CsvTable::require(const ColumnKind& kind) const {
  const std::optional<Column> column = find(kind);
  if (!column && has_header()) {
    fail_at(header_line_, {},
            fmt::format("no {} among {}", wanted(kind), quote(joined(views_of(headings_)))));
  }
  return column;
}

std::optional<Column> CsvTable::in_its_unit(std::size_t index, Dimension dimension) const {
  const std::string words = heading_words(headings_[index]);
  for (std::string_view rest = words; !rest.empty();) {
    if (const UnitOfMeasure* unit = heading_unit(rest, dimension)) {
      return with_unit_below({index, dimension, unit});
    }
    if (find_unit(rest) != nullptr && rest.size() < words.size()) {
      fail_at(header_line_, headings_[index],
              fmt::format("the heading's unit {} does not fit here", quote(rest)));
      return std::nullopt;
    }
    rest.remove_prefix(std::min(rest.find('_'), rest.size() - 1) + 1);
  }
  return with_unit_below({index, dimension, nullptr});
}

std::optional<Column> CsvTable::require(std::string_view heading, Dimension dimension) const {
  const std::string words = heading_words(heading);
  const auto is_it = [&](const std::string& other) { return heading_words(other) == words; };
  const auto found = std::find_if(headings_.begin(), headings_.end(), is_it);
  if (found == headings_.end()) {
    fail_at(
        header_line_, {},
        fmt::format("no column {}{}", quote(heading), suggestion(heading, views_of(headings_))));
  } else if (std::any_of(found + 1, headings_.end(), is_it)) {
    fail_at(header_line_, {}, fmt::format("two columns are headed {}", quote(heading)));
  } else {
    return in_its_unit(static_cast<std::size_t>(found - headings_.begin()), dimension);
  }
  return std::nullopt;
}

std::optional<Column> CsvTable::require(const ColumnKind& kind, const Column& key) const {
  if (const std::optional<Column> column = find(kind)) return column;
  if (headings_.size() == 2) {
    // Without a unit that we know, `speed (knots)` would be taken for m/s.
    const std::optional<Column> other = in_its_unit(1 - key.index, kind.dimension);
    if (!other || other->unit != nullptr || si_symbol(kind.dimension).empty()) return other;
  }
  return require(kind);
}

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

std::string_view CsvTable::cell(const Column& column) const {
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

Quantity CsvTable::quantity(const Column& column, std::string_view text) {
  // Most cells are plain numbers in SI, which need none of the general parser's work.
  const UnitOfMeasure* unit = column.unit;
  const bool is_si = unit != nullptr ? unit->power_of_ten == 0 && unit->times == unit->over &&
                                           unit->basis == Basis::si
                                     : column.dimension < Dimension::flow;
  if (is_si && !text.empty() && is_digit(text[0]) && (text.size() < 4 || text.end()[-4] != '.')) {
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    const bool fits = column.dimension != Dimension::whole || value == std::floor(value);
    if (error == std::errc{} && end == text.end() && fits) return {value, Basis::si, {}};
  }
  Quantity result = parse_quantity(text, column.dimension, unit, DecimalMark::unknown);
  if (!result.error.empty()) result = parse_quantity(text, column.dimension, unit, decimal_mark());
  if (text.empty()) result.error = "the cell is empty";
  result.value = value_of(column, result);
  result.error.clear();
  return result;
}

double CsvTable::value_of(const Column& column, const Quantity& quantity) const {
  if (!quantity.error.empty()) fail(column, quantity.error);
  return quantity.value;
}

void CsvTable::fail(std::size_t line, const Column& column, std::string_view cause) const {
  fail_at(line, headings_[column.index], cause);
}

void CsvTable::fail_at(std::size_t line, std::string_view key, std::string_view cause) const {
  errors_.add({file_.source, line}, key, cause);
}

}  // namespace kilopost::input
