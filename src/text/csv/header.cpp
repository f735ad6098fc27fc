// Finds a table's header among its titles, and the columns with their units.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/suggestion.hpp"
#include "notation.hpp"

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

bool is_clock_format(std::string_view words) {
  return words.starts_with("hh:mm") || words.starts_with("h:mm");
}

bool is_value(std::string_view cell) {
  const std::string words = heading_words(cell);
  return is_digit(words[0]) || words[0] == '.' || words[0] == '+' || words.starts_with("午");
}

bool are_units(std::span<const std::string_view> cells) {
  const auto is_unit = [](std::string_view cell) {
    const std::string words = heading_words(cell);
    return find_unit(words) != nullptr || is_clock_format(words);
  };
  return std::any_of(cells.begin(), cells.end(), is_unit) &&
         std::none_of(cells.begin(), cells.end(), is_value);
}

bool holds_any(std::string_view text, std::initializer_list<std::string_view> parts) {
  return std::any_of(parts.begin(), parts.end(),
                     [&](std::string_view part) { return text.find(part) != npos; });
}

/// Whether what follows `(`, `x` or the like at `start` is a power of ten: `(1000`, but not `(101`.
bool has_power_of_ten(std::string_view folded, std::string_view start) {
  for (std::size_t at = folded.find(start); at != npos; at = folded.find(start, at + 1)) {
    std::string_view rest = trim(folded.substr(at + start.size()));
    if (!rest.starts_with("10") || (start == "x" && at > 0 && is_letter(folded[at - 1]))) continue;
    rest.remove_prefix(std::min(rest.find_first_not_of('0', 1), rest.size()));
    // Folding turns 10² into 102.
    if (rest.empty() || !is_digit(rest[0]) || (start != "(" && start != "[")) return true;
  }
  return false;
}

/// `thousands of vehicles` and `(千台)` have one, but not `Thousand Oaks` or `千葉`.
bool has_multiplier(std::string_view heading) {
  const std::string folded = fold(heading);
  const std::string words = heading_words(heading) + '_';
  for (const std::string_view word : {"thousand", "thousands", "hundred", "hundreds", "tausend"}) {
    for (const char* next : {"_of_", "_veh", "_vph", "_kfz", "_cars", "_%"}) {
      if (words.find(std::string(word) + next) != npos) return true;
    }
  }
  const auto has_ten = [&](std::string_view start) { return has_power_of_ten(folded, start); };
  return std::ranges::any_of(std::array{"(", "[", "x", "×", "*"}, has_ten) ||
         holds_any(words, {"千_", "百_", "万_", "千台", "百台", "万台", "_×", "_000_", "'000"});
}

/// Why the words before a heading's unit may change what its numbers mean; empty if they do not.
std::string_view why_qualified(std::string_view heading, const UnitOfMeasure& unit) {
  if (has_multiplier(heading)) return "the heading has a multiplier; write the numbers out";
  if (unit.dimension == Dimension::flow && unit.basis == Basis::si &&
      holds_any(heading_words(heading),
                {"per_lane", "/lane", "車線あたり", "車線当", "車線平均"})) {
    return "a flow for each lane needs that in its unit, as in veh/h/lane";
  }
  return {};
}

struct Match {
  std::size_t rank = 0;
  const UnitOfMeasure* unit = nullptr;
};

std::optional<Match> match(std::string_view heading, const CsvColumnKind& kind) {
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
    if (kind.dimension == Dimension::moment && is_clock_format(rest)) return Match{rank, {}};
  }
  const UnitOfMeasure* unit = kind.unit_suffices ? heading_unit(words, kind.dimension) : nullptr;
  if (unit != nullptr) return Match{kind.names.size(), unit};
  return std::nullopt;
}

std::string wanted(const CsvColumnKind& kind) {
  return fmt::format("{} column ({}{})", kind.names[0], joined(kind.names),
                     si_symbol(kind.dimension).empty() ? "" : "; a unit may follow the name");
}

std::vector<std::string_view> views_of(const std::vector<std::string>& texts) {
  return {texts.begin(), texts.end()};
}

std::string listed(std::span<const std::string_view> headings) {
  constexpr std::size_t most = 30;
  std::string text;
  for (const std::string_view heading : headings.first(std::min(most, headings.size()))) {
    text += (text.empty() ? "" : ", ") + quote(heading);
  }
  return headings.size() > most ? fmt::format("{} and {} more", text, headings.size() - most)
                                : text;
}

/// For a message: the row with the most cells among the first.
std::string widest_row(std::string_view text) {
  std::string widest;
  std::size_t most = 0;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    CsvRows rows(text, delimiter);
    for (std::size_t row = 0; row <= max_title_rows && rows.next(); ++row) {
      if (rows.cells().size() <= most) continue;
      most = rows.cells().size();
      widest = listed(rows.cells());
    }
  }
  return widest;
}

/// `Total`, `Daily total:` or `合計`.
bool is_summary(std::string_view cell) {
  if (cell.empty() || (is_digit(cell[0]) && is_digit(cell.back()))) return false;
  std::string words = '_' + heading_words(cell) + '_';
  std::ranges::replace_if(
      words, [](char c) { return c == ':' || c == '.' || c == '/'; }, '_');
  return std::ranges::any_of(notation().summary_words, [&](const std::string& word) {
    return words.find((is_letter(word[0]) ? "_" : "") + word + '_') != npos;
  });
}

}  // namespace

bool CsvTable::is_summary_row() const {
  const auto cells = rows_.cells();
  if (key_index_ < cells.size() && !cells[key_index_].empty()) return is_summary(cells[key_index_]);
  return is_summary(*std::ranges::find_if_not(cells, &std::string_view::empty));
}

CsvColumn CsvTable::in_use(const CsvColumn& column) const {
  last_column_is_read_ = last_column_is_read_ || column.index + 1 == headings_.size();
  if (imperial_unit_ == nullptr && is_imperial(column.unit)) imperial_unit_ = column.unit;
  return column;
}

CsvTable::CsvTable(std::string_view text, Place file, const CsvColumnKind& key, Errors& errors)
    : text_(text), file_(std::move(file)), errors_(errors), rows_({}, ',') {
  for (const bool needs_values : {true, false}) {
    for (const char delimiter : {'\t', ';', ',', '|'}) {
      if (!find_header(delimiter, key, needs_values)) continue;
      take_units_row();
      return;
    }
  }
  fail_at(1, {},
          trim(text).empty() ? "the file is empty"
                             : fmt::format("found no header with a {} beside others, parted by "
                                           "commas, semicolons or tabs; the headings seem to be {}",
                                           wanted(key), widest_row(text)));
}

bool CsvTable::find_header(char delimiter, const CsvColumnKind& key, bool needs_values) {
  const auto is_key = [&](std::string_view cell) { return match(cell, key).has_value(); };
  const auto is_word = [](std::string_view cell) { return !cell.empty() && !is_digit(cell[0]); };
  headings_.clear();
  CsvRows rows(text_, delimiter);
  for (std::size_t row = 0; row <= max_title_rows && rows.next(); ++row) {
    const auto cells = rows.cells();
    const auto found = std::find_if(cells.begin(), cells.end(), is_key);
    if (found != cells.end() && std::count_if(cells.begin(), cells.end(), is_word) >= 2) {
      if (has_header() && are_units(cells)) continue;
      headings_.assign(cells.begin(), cells.end());
      header_line_ = rows.line();
      spills_ = Spills(rows.fields(), cells.size());
      key_index_ = static_cast<std::size_t>(found - cells.begin());
      rows_ = rows;
    } else if (has_header() && cells.size() > std::max<std::size_t>(key_index_, 1) &&
               is_value(cells[key_index_])) {
      return true;
    }
  }
  if (!needs_values && has_header()) return true;
  headings_.clear();
  rows_ = CsvRows({}, delimiter);
  return false;
}

void CsvTable::take_units_row() {
  CsvRows next = rows_;
  if (!next.next() || !next.fault().empty() || next.cells().size() > headings_.size() ||
      !are_units(next.cells())) {
    return;
  }
  for (const std::string_view cell : next.cells()) units_.push_back(heading_words(cell));
  units_line_ = next.line();
  rows_.next();
}

CsvColumn CsvTable::with_unit_below(CsvColumn column) const {
  const bool takes_unit = column.dimension > Dimension::whole;
  if (!takes_unit || column.index >= units_.size()) return column;
  const std::string& words = units_[column.index];
  if (words.empty() || (column.dimension == Dimension::moment && is_clock_format(words))) {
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

std::optional<CsvColumn> CsvTable::find(const CsvColumnKind& kind) const {
  std::optional<CsvColumn> best;
  const std::string* rival = nullptr;
  std::pair best_rank(kind.names.size() + 1, false);
  for (std::size_t index = 0; index < headings_.size(); ++index) {
    const std::optional<Match> found = match(headings_[index], kind);
    if (!found) continue;
    // A figure for each lane gives way to the carriageway's beside it.
    const std::pair rank(found->rank,
                         found->unit != nullptr && found->unit->basis == Basis::per_lane);
    if (rank > best_rank) continue;
    if (rank == best_rank) {
      rival = &headings_[index];
    } else {
      best = CsvColumn{index, kind.dimension, found->unit};
      best_rank = rank;
      rival = nullptr;
    }
  }
  if (best && rival != nullptr) {
    fail_at(header_line_, {},
            fmt::format("both {} and {} could be the {} column", quote(headings_[best->index]),
                        quote(*rival), kind.names[0]));
  }
  return best ? std::optional(in_use(with_unit_below(*best))) : std::nullopt;
}

bool CsvTable::mentions(const CsvColumnKind& kind) const {
  return std::any_of(headings_.begin(), headings_.end(), [&](const std::string& heading) {
    const std::string words = heading_words(heading);
    return std::count(kind.names.begin(), kind.names.end(), words.substr(0, words.find('_'))) > 0;
  });
}

std::optional<CsvColumn> CsvTable::require(const CsvColumnKind& kind) const {
  const std::optional<CsvColumn> column = find(kind);
  if (!column && has_header()) {
    fail_at(header_line_, {},
            fmt::format("no {} among {}{}", wanted(kind), listed(views_of(headings_)),
                        mentions(kind) && kind.dimension > Dimension::whole
                            ? fmt::format("; what follows the name is not the unit of {}",
                                          expected(kind.dimension))
                            : ""));
  }
  return column;
}

std::optional<CsvColumn> CsvTable::in_its_unit(std::size_t index, Dimension dimension) const {
  const std::string words = heading_words(headings_[index]);
  for (std::string_view rest = words; !rest.empty();) {
    if (const UnitOfMeasure* unit = heading_unit(rest, dimension)) {
      if (const std::string_view cause = why_qualified(headings_[index], *unit); !cause.empty()) {
        fail_at(header_line_, headings_[index], cause);
      }
      return in_use(with_unit_below({index, dimension, unit}));
    }
    if (find_unit(rest) != nullptr && rest.size() < words.size()) {
      fail_at(header_line_, headings_[index],
              fmt::format("the heading's unit {} does not fit here", quote(rest)));
      return std::nullopt;
    }
    rest.remove_prefix(std::min(rest.find('_'), rest.size() - 1) + 1);
  }
  const bool in_percent =
      dimension == Dimension::fraction && holds_any(words, {"%", "percent", "pct"});
  return in_use(with_unit_below({index, dimension, in_percent ? find_unit("%") : nullptr}));
}

std::optional<CsvColumn> CsvTable::require(std::string_view heading, Dimension dimension) const {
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

std::optional<CsvColumn> CsvTable::require(const CsvColumnKind& kind, const CsvColumn& key) const {
  if (const std::optional<CsvColumn> column = find(kind)) return column;
  if (headings_.size() == 2) {
    // Without a unit that we know, `speed (knots)` would be taken for m/s.
    const std::optional<CsvColumn> other = in_its_unit(1 - key.index, kind.dimension);
    if (!other || other->unit != nullptr || si_symbol(kind.dimension).empty()) return other;
  }
  return require(kind);
}

}  // namespace kilopost::input
