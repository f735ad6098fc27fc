// Plain-text tables for the terminal.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kilopost {

using TextRows = std::vector<std::vector<std::string>>;

/// `alignment` has a `<` or a `>` for each column. Lines are indented by two spaces.
std::string text_table(std::string_view alignment, const TextRows& rows);

}  // namespace kilopost
