#include "kilopost/text/characters.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "notation.hpp"

namespace kilopost::input {
namespace {

constexpr char32_t invalid = 0xFFFFFFFF;

struct Character {
  char32_t code;
  std::size_t bytes;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t bytes = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < bytes) return {invalid, 1};
  char32_t code = lead & (0xFFU >> (bytes + 1));
  for (const char c : text.substr(1, bytes - 1)) {
    const auto next = static_cast<unsigned char>(c);
    if ((next & 0xC0U) != 0x80) return {invalid, 1};
    code = code << 6U | (next & 0x3FU);
  }
  const bool overlong = (bytes == 3 && code < 0x800) || (bytes == 4 && code < 0x10000);
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  if (overlong || surrogate || code > 0x10FFFF) return {invalid, 1};
  return {code, bytes};
}

bool is_control(char32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029 ||
         code == invalid;
}

/// The ASCII character that stands for a character, given with its bytes; or 0.
char plain_form(char32_t code, std::string_view bytes) {
  if (code < 0x80) return static_cast<char>(code);
  const Notation& tables = notation();
  if (code >= tables.first_full_width && code <= tables.last_full_width) {
    return static_cast<char>(code - tables.first_full_width + tables.first_ascii);
  }
  const auto found = tables.ascii_for.find(bytes);
  return found != tables.ascii_for.end() ? found->second : '\0';
}

}  // namespace

Utf8Census count_utf8(std::string_view text) {
  Utf8Census census;
  std::size_t pairs = 0;  // two-byte characters in the present run of bytes outside ASCII
  bool run_is_valid = true;
  const auto end_run = [&] {
    census.multibyte += run_is_valid ? pairs : 0;
    pairs = 0;
    run_is_valid = true;
  };
  for (std::size_t at = 0; at < text.size();) {
    if (static_cast<unsigned char>(text[at]) < 0x80) end_run();
    std::uint64_t block = 0;
    if (at + sizeof block <= text.size()) {
      std::memcpy(&block, text.data() + at, sizeof block);
      if ((block & 0x8080808080808080U) == 0) {  // all ASCII
        at += sizeof block;
        continue;
      }
    }
    const Character character = first_character(text.substr(at));
    if (character.bytes > 1) ++(character.bytes == 2 ? pairs : census.multibyte);
    run_is_valid = run_is_valid && character.code != invalid;
    if (character.code == invalid && census.invalid++ == 0) census.first_invalid = at;
    at += character.bytes;
  }
  end_run();
  return census;
}

std::string_view trim(std::string_view text) {
  const auto is_visible = [](char c) { return c > ' ' && c < 0x7F; };
  while (!text.empty() && !(is_visible(text.front()) && is_visible(text.back()))) {
    const std::size_t before = text.size();
    for (const std::string_view space : notation().blanks) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded;
  for (text = trim(text); !text.empty();) {
    const Character character = first_character(text);
    const std::string_view bytes = text.substr(0, character.bytes);
    if (const char plain = plain_form(character.code, bytes); plain != 0) {
      folded += lower(plain);
    } else {
      folded += bytes;
    }
    text.remove_prefix(character.bytes);
  }
  return folded;
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

bool same_but_for_case(std::string_view first, std::string_view second) {
  return std::equal(first.begin(), first.end(), second.begin(), second.end(),
                    [](char a, char b) { return lower(a) == lower(b); });
}

std::string quote(std::string_view text) {
  std::string shown = "'";
  while (!text.empty() && shown.size() < 80) {
    const Character character = first_character(text);
    shown += is_control(character.code) ? "?" : text.substr(0, character.bytes);
    text.remove_prefix(character.bytes);
  }
  return shown + (text.empty() ? "'" : "...'");
}

std::string_view why_no_name(std::string_view text) {
  static_assert(max_name_bytes == 200);
  if (trim(text).empty()) return "a name cannot be empty";
  if (text.size() > max_name_bytes) return "a name cannot be longer than 200 bytes";
  while (!text.empty()) {
    const Character character = first_character(text);
    if (is_control(character.code)) return "a name cannot hold control characters";
    text.remove_prefix(character.bytes);
  }
  return {};
}

bool has_combining_marks(std::string_view text) {
  return text.find('\xCC') != npos || text.find("\u3099") != npos;  // 0xCC leads U+0300 to U+033F
}

}  // namespace kilopost::input
