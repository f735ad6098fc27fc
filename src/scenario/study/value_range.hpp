// A study's `{from, to, step}`.
#pragma once

#include <vector>

#include "reading/cursor.hpp"

namespace kilopost::input {

/// from + k step, `to` included, as decimal text in the unit of `from`. None after an error.
std::vector<Node> expand_range(const Cursor& cursor);

}  // namespace kilopost::input
