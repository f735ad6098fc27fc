// In Kilopost's tables an apostrophe keeps a spreadsheet from taking a name for a formula.
#pragma once

#include <string_view>

namespace kilopost {

bool needs_apostrophe(std::string_view name);
std::string_view without_apostrophe(std::string_view cell);

}  // namespace kilopost
