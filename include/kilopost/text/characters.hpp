// UTF-8 characters as people type them: spaces, letter case, full-width forms and control codes.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace kilopost::input {

inline constexpr auto npos = std::string_view::npos;
inline constexpr std::size_t max_name_bytes = 200;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }
constexpr bool is_letter(char c) { return lower(c) >= 'a' && lower(c) <= 'z'; }

struct Utf8Census {
  /// Valid characters outside ASCII, less those of two bytes in a run that has an invalid one:
  /// half-width katakana in Shift_JIS often pair up like that.
  std::size_t multibyte = 0;
  std::size_t invalid = 0;  // bytes
  std::size_t first_invalid = 0;
};
Utf8Census count_utf8(std::string_view text);

/// Without the white space at its ends, no-break and ideographic spaces included.
std::string_view trim(std::string_view text);

/// Trimmed and in lower case, with ASCII for full-width forms, superscripts, dashes and spaces.
std::string fold(std::string_view text);

void replace_all(std::string& text, std::string_view from, std::string_view to);

bool same_but_for_case(std::string_view first, std::string_view second);

/// In quotes, cut short and without control characters, so that a message stays one line.
std::string quote(std::string_view text);

/// Why the text cannot name a class, ramp or detector; empty if it can.
std::string_view why_no_name(std::string_view text);

/// Whether an accent or a voicing mark is a character of its own, as macOS writes file names.
bool has_combining_marks(std::string_view text);

}  // namespace kilopost::input
