#include "kilopost/text/csv/apostrophe.hpp"

#include <algorithm>

#include "notation.hpp"

namespace kilopost {

bool needs_apostrophe(std::string_view name) {
  return std::ranges::any_of(input::notation().formula_signs,
                             [&](const std::string& sign) { return name.starts_with(sign); });
}

std::string_view without_apostrophe(std::string_view cell) {
  return cell.starts_with('\'') && needs_apostrophe(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace kilopost
