#include "text_table.hpp"

#include <algorithm>

namespace kilopost {
namespace {

/// In UTF-8. Characters from U+3000 on, which takes in Japanese, are mostly two columns wide.
std::size_t columns_of(std::string_view text) {
  std::size_t columns = 0;
  for (const unsigned char byte : text) {
    if (byte < 0x80 || byte >= 0xc0) columns += byte >= 0xe3 ? 2 : 1;
  }
  return columns;
}

}  // namespace

std::string text_table(std::string_view alignment, const TextRows& rows) {
  std::vector<std::size_t> widths(alignment.size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      widths[i] = std::max(widths[i], columns_of(row[i]));
    }
  }
  std::string text;
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - columns_of(row[i]), ' ');
      line += "  " + (alignment[i] == '<' ? row[i] + padding : padding + row[i]);
    }
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

}  // namespace kilopost
