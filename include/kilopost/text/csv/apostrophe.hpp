// In Kilopost's tables an apostrophe keeps a spreadsheet from taking a name for a formula.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

namespace kilopost {

/// Japanese Excel starts a formula with the full-width signs too.
inline bool needs_apostrophe(std::string_view name) {
  constexpr std::array signs = {"=", "+", "-", "@", "'", "＝", "＋", "－", "＠"};
  return std::ranges::any_of(signs, [&](const char* sign) { return name.starts_with(sign); });
}

inline std::string_view without_apostrophe(std::string_view cell) {
  return cell.starts_with('\'') && needs_apostrophe(cell.substr(1)) ? cell.substr(1) : cell;
}

}  // namespace kilopost
