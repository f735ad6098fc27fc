#include "kilopost/road/columns.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace kilopost {

Columns::Columns() {
  add({"position", position_unit});
  add({"speed", "m/s or cells/step"});
  add({"identity", "bits"});
  add({"mark", position_unit, -far_away});
}

int Columns::add(Column column) {
  if (std::ranges::count(list_, column.name, &Column::name) > 0) {
    throw std::logic_error("two columns are named " + column.name);
  }
  const int first = width();
  for (int word = 0; word < column.count; ++word) {
    if (column.unit == position_unit) positions_.push_back(width());
    fallbacks_.push_back(column.fallback);
  }
  list_.push_back(std::move(column));
  return first;
}

std::size_t width_of(std::span<const Column> columns) {
  std::size_t width = 0;
  for (const Column& column : columns) width += static_cast<std::size_t>(column.count);
  return width;
}

}  // namespace kilopost
