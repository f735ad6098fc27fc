#include "kilopost/text/yaml/write.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

/// Whether every YAML reader, of version 1.1 too, takes the text back as it is without quotes.
bool is_plain(std::string_view text, bool is_text) {
  if (text.empty() || text.back() == ' ' || same_but_for_case(text, "null")) return false;
  const auto is_safe = [](char c) {
    return is_letter(c) || is_digit(c) || std::string_view(" _./+-%^").find(c) != std::string::npos;
  };
  if (!std::all_of(text.begin(), text.end(), is_safe)) return false;
  if (is_letter(text[0])) {
    static constexpr std::array words = {"true", "false", "yes", "no", "on", "off"};
    const auto matches = [&](const char* word) { return same_but_for_case(text, word); };
    return !is_text || std::none_of(words.begin(), words.end(), matches);
  }
  return !is_text &&
         (is_digit(text[0]) || (text.size() > 1 && text[0] == '-' && is_digit(text[1])));
}

void write_scalar(std::string_view text, bool is_text, std::string& out) {
  if (is_plain(text, is_text)) {
    out += text;
    return;
  }
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    if (static_cast<unsigned char>(c) < 0x20 || c == 0x7F) {
      out += fmt::format("\\x{:02x}", static_cast<int>(c));
    } else {
      out += c;
    }
  }
  out += '"';
}

void write_flow(const Node& node, std::string& out) {
  if (node.is_null()) {
    out += "null";
  } else if (node.is_scalar()) {
    write_scalar(node.text, node.is_text, out);
  } else {
    out += node.is_map() ? '{' : '[';
    for (const Node& item : node.items) {
      if (&item != node.items.data()) out += ", ";
      if (node.is_map()) {
        write_scalar(item.key, true, out);
        out += ": ";
      }
      write_flow(item, out);
    }
    out += node.is_map() ? '}' : ']';
  }
}

/// `continues` says that the first line is already begun, by a list's dash.
void write_block(const Node& node, std::size_t indent, bool continues, std::string& out) {
  constexpr std::size_t line_width = 100;
  for (const Node& item : node.items) {
    if (!std::exchange(continues, false)) out.append(indent, ' ');
    if (node.is_map()) write_scalar(item.key, true, out);
    out += node.is_map() ? ": " : "- ";
    const std::string flow = to_flow_yaml(item);
    if (item.items.empty() || indent + item.key.size() + 2 + flow.size() <= line_width) {
      out.append(flow).append("\n");
      continue;
    }
    if (node.is_map()) out.back() = '\n';
    write_block(item, indent + 2, node.is_list(), out);
  }
}

}  // namespace

std::string to_yaml(const Node& map) {
  std::string out;
  write_block(map, 0, false, out);
  return out;
}

std::string to_flow_yaml(const Node& node) {
  std::string out;
  write_flow(node, out);
  return out;
}

}  // namespace kilopost::input
