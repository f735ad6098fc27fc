// Figures as they stand in messages to the user.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace kilopost {

/// `1.5 GB`.
std::string bytes_text(double bytes);
/// `42.5 s`, `12 min 30 s` or `26 h 5 min`.
std::string duration_text(double seconds);

/// `1,234,567`.
std::string grouped(std::int64_t count);

/// `1 rank`, `2 ranks`.
std::string counted(std::int64_t count, std::string_view noun);

}  // namespace kilopost
