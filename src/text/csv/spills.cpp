#include "kilopost/text/csv/spills.hpp"

#include <algorithm>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

bool is_whole(std::string_view cell) {
  return !cell.empty() && std::ranges::all_of(cell, is_digit);
}

bool may_be_one(std::string_view left, std::string_view right) {
  return is_whole(left) && is_whole(right.substr(0, 1));
}

bool may_be_thousands(std::string_view left, std::string_view right) {
  const std::string_view group = right.substr(0, right.find('.'));
  return left.size() <= 3 && is_whole(left) && left[0] != '0' && group.size() == 3 &&
         is_whole(group);
}

}  // namespace

void Spills::see(const CsvRows& row) {
  const auto cells = row.cells();
  const bool is_full = row.delimiter() == ',' && width_ > 1 && cells.size() == width_;
  if (row.fields() <= fields_) {
    has_even_row_ = true;
    has_short_row_ = has_short_row_ || row.fields() < width_;
    if (is_full && at_end_ == 0 && may_be_thousands(cells[width_ - 2], cells.back()))
      at_end_ = row.line();
  } else if (is_full) {
    const auto has = [&](auto is_pair) {
      return std::ranges::adjacent_find(cells, is_pair) != cells.end();
    };
    has_sound_row_ = has_sound_row_ || !has(may_be_thousands);
    if (thousands_ == 0 && has(may_be_thousands)) thousands_ = row.line();
    if (decimals_ == 0 && has(may_be_one)) decimals_ = row.line();
  }
}

std::size_t Spills::suspect(bool last_column_is_read) const {
  if (last_column_is_read) return has_even_row_ ? thousands_ : 0;
  if (has_short_row_ && at_end_ != 0) return at_end_;
  if (has_even_row_) return decimals_;
  return has_sound_row_ ? 0 : thousands_;
}

}  // namespace kilopost::input
