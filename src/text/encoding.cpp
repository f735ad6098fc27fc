#include "kilopost/text/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/input_error.hpp"
#include "notation.hpp"

namespace kilopost::input {
namespace {

using namespace std::string_view_literals;

[[noreturn]] void refuse(std::string_view file, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", file, cause));
}

std::optional<std::string> convert(std::string& bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');  // one byte of a code page takes at most three
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

/// The name of the first mark that the bytes start with; or null.
const char* marked_as(std::string_view bytes, const Notation::Pairs& marks) {
  for (const auto& [name, mark] : marks) {
    if (bytes.starts_with(mark)) return name.c_str();
  }
  return nullptr;
}

/// UTF-16 or UTF-32, by its mark or else by the zero bytes of its ASCII characters; or null.
const char* wide_encoding(std::string_view bytes) {
  if (const char* marked = marked_as(bytes, notation().byte_order_marks)) {
    return marked == "UTF-8"sv ? nullptr : marked;
  }
  const std::string_view head = bytes.substr(0, 4096);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1 : 0;
  if (8 * std::max(zeros[0], zeros[1]) <= head.size()) return nullptr;
  return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

/// Positive if bytes that are valid in both code pages look Japanese, negative if Western.
/// Japanese characters come in runs; accents, dashes and quotes stand alone among ASCII.
std::ptrdiff_t japanese_evidence(std::string_view bytes) {
  const auto at = [&](std::size_t i) -> unsigned {
    return i < bytes.size() ? static_cast<unsigned char>(bytes[i]) : 0;
  };
  const auto is_lead = [](unsigned b) { return (b > 0x80 && b < 0xA0) || b >= 0xE0; };
  std::ptrdiff_t evidence = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (at(i) < 0x80) continue;
    const std::size_t begin = i;
    std::size_t characters = 0;
    bool common = false;  // kana and everyday kanji lead with 0x81 to 0x9F
    for (; at(i) >= 0x80; i += is_lead(at(i)) ? 2 : 1) {
      ++characters;
      common = common || at(i) < 0xA0;
    }
    const bool punctuation = at(begin) == 0x85 || (at(begin) > 0x90 && at(begin) < 0x98);
    const bool in_word = is_letter(static_cast<char>(at(begin - 1))) ||
                         is_letter(static_cast<char>(at(i))) || is_digit(static_cast<char>(at(i)));
    if (characters == 1 && punctuation && at(begin + 1) < 0x80) {
      evidence -= in_word ? 1 : 0;
    } else if (common || characters > 2 || (characters == 2 && !in_word)) {
      evidence += static_cast<std::ptrdiff_t>(characters);
    } else if (in_word || !is_lead(at(begin)) || at(begin + 1) < 0x80) {
      --evidence;  // which leaves one rare kanji, or a word of two accents, undecided
    }
  }
  return evidence;
}

std::string from_code_page(std::string& bytes, std::string_view file) {
  std::optional<std::string> japanese = convert(bytes, "CP932");
  std::optional<std::string> western = convert(bytes, "CP1252");
  if (japanese && western) {
    const std::ptrdiff_t evidence = japanese_evidence(bytes);
    if (evidence == 0) {
      refuse(file, "the text could be Shift_JIS or Windows-1252; save it as UTF-8");
    }
    return std::move(evidence > 0 ? *japanese : *western);
  }
  if (japanese) return std::move(*japanese);
  if (western) return std::move(*western);
  refuse(file, "the text is not UTF-8, UTF-16, Shift_JIS or Windows-1252; save it as UTF-8");
}

void end_lines_with_lf(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string decode(std::string bytes, std::string_view file) {
  constexpr std::string_view mark = "\uFEFF";
  if (marked_as(bytes, notation().workbook_marks) != nullptr) {
    refuse(file, "this is a workbook or an archive, not text; save the sheet as CSV");
  }
  const char* wide = wide_encoding(bytes);
  if (wide != nullptr) {
    std::optional<std::string> text = convert(bytes, wide);
    if (!text) refuse(file, fmt::format("the file is cut short or is not valid {} text", wide));
    bytes = std::move(*text);
  }
  if (bytes.find('\0') != std::string::npos) {
    refuse(file, "the file holds zero bytes: it is not text");
  }
  if (const Utf8Census census = count_utf8(bytes); census.invalid > 0) {
    // Text in a code page is seldom valid UTF-8 by chance.
    if (bytes.starts_with(mark) || census.multibyte >= census.invalid) {
      const std::string_view before = std::string_view(bytes).substr(0, census.first_invalid);
      refuse(
          fmt::format("{}:{}", file, 1 + std::count(before.begin(), before.end(), '\n')),
          "this line is not UTF-8, though the rest looks so; retype it, or save the file as UTF-8");
    }
    bytes = from_code_page(bytes, file);
  }
  while (bytes.starts_with(mark)) bytes.erase(0, mark.size());
  while (bytes.ends_with('\x1A')) bytes.pop_back();  // the end-of-file mark of DOS
  end_lines_with_lf(bytes);
  return bytes;
}

}  // namespace kilopost::input
