// From the bytes of a file to UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace kilopost::input {

/// Reads UTF-8, UTF-16, UTF-32, Shift_JIS and Windows-1252. The text has no byte-order mark and
/// ends its lines with LF. Throws InputError, which names `file`.
std::string decode(std::string bytes, std::string_view file);

}  // namespace kilopost::input
