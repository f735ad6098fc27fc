// Builds a Node from yaml-cpp's events, which show duplicate keys and aliases as its own tree does
// not.
#include "kilopost/text/yaml/parse.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/node/node.h>  // defines what parser.h only declares, which clang-tidy takes amiss
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <optional>
#include <span>
#include <sstream>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/encoding.hpp"
#include "kilopost/text/input_error.hpp"
#include "kilopost/text/number.hpp"

namespace kilopost::input {
namespace {

[[noreturn]] void refuse(const Place& place, std::string_view cause) {
  throw InputError(fmt::format("{}: {}", place.text(), cause));
}

Place place_at(const Place& origin, const YAML::Mark& mark) {
  return {origin.source, static_cast<std::size_t>(mark.line + 1),
          static_cast<std::size_t>(mark.column + 1)};
}

class TreeBuilder final : public YAML::EventHandler {
 public:
  TreeBuilder(Place origin, Errors& errors) : origin_(std::move(origin)), errors_(errors) {
    root_.place = origin_;
  }

  Node take() { return std::move(root_); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add_new(Node::empty(Node::Kind::null, place_at(origin_, mark)), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    add_new(Node::scalar(value, place_at(origin_, mark)), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) refuse(place_at(origin_, mark), "an alias cannot contain itself");
    count(found->second, open_.size(), place_at(origin_, mark));
    add(found->second);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    begin(Node::Kind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    begin(Node::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override {
    check_commas(open_.back().node);
    end();
  }
  void OnMapEnd() override {
    drop_duplicates(open_.back().node);
    merge(open_.back().node);
    end();
  }

 private:
  struct Open {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key;  // that waits for its value
  };

  void count(const Node& node, std::size_t depth, const Place& place) {
    // Long text counts as several values, so that aliases cannot multiply it without limit.
    values_ += 1 + (node.text.size() + node.key.size()) / 128;
    if (values_ > max_yaml_values) {
      refuse(place, fmt::format("more than {} keys and values, with the aliases expanded",
                                max_yaml_values));
    }
    if (depth > max_nesting) refuse(place, fmt::format("nested more than {} deep", max_nesting));
    for (const Node& item : node.items) count(item, depth + 1, place);
  }

  void begin(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    Node node = Node::empty(kind, place_at(origin_, mark));
    count(node, open_.size(), node.place);
    open_.push_back({std::move(node), anchor, std::nullopt});
  }

  void end() {
    Open done = std::move(open_.back());
    open_.pop_back();
    remember(done.node, done.anchor);
    add(std::move(done.node));
  }

  void remember(const Node& node, YAML::anchor_t anchor) {
    if (anchor == YAML::NullAnchor) return;
    count(node, 0, node.place);
    anchors_[anchor] = node;
  }

  void add_new(Node node, YAML::anchor_t anchor) {
    count(node, open_.size(), node.place);
    remember(node, anchor);
    add(std::move(node));
  }

  void add(Node node) {
    if (open_.empty()) {
      if (node.is_null()) return;
      if (!root_.is_null()) refuse(node.place, "a second YAML document begins here; keep one");
      root_ = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (parent.node.is_map() && !parent.key) {
      if (!node.is_scalar()) refuse(node.place, "a key must be text; put it in quotes");
      parent.key = std::move(node);
      return;
    }
    if (parent.key) {
      node.key = std::move(parent.key->text);
      node.place = parent.key->place;
      parent.key.reset();
    }
    parent.node.items.push_back(std::move(node));
  }

  /// `[1,2 s, 1,5 s]` has four items.
  void check_commas(const Node& list) {
    for (std::size_t i = 0; i + 1 < list.items.size(); ++i) {
      const Node& whole = list.items[i];
      const Node& next = list.items[i + 1];
      if (next.place.line != whole.place.line ||
          next.place.column != whole.place.column + whole.text.size() + 1 ||
          !is_digit(whole.text[0]) ||
          !std::all_of(whole.text.begin(), whole.text.end(), is_digit) || !is_digit(next.text[0])) {
        continue;
      }
      const bool parts_others_with_spaces =
          i + 2 < list.items.size() &&
          list.items[i + 2].place.column > next.place.column + next.text.size() + 1;
      if (parts_others_with_spaces || !split_unit(next.text).unit.empty()) {
        return errors_.warn(whole.place, {},
                            quote(whole.text + "," + next.text) +
                                " is read as two items; inside [] write decimals with a point");
      }
    }
  }

  void drop_duplicates(Node& map) {
    std::map<std::string, std::size_t> first_lines;
    std::vector<Node> kept;
    kept.reserve(map.items.size());
    for (Node& item : map.items) {
      const auto [first, is_new] = first_lines.emplace(item.key, item.place.line);
      if (is_new) {
        kept.push_back(std::move(item));
      } else {
        errors_.add(item.place, path_to(item.key),
                    fmt::format("duplicate key; it is also on line {}", first->second));
      }
    }
    map.items = std::move(kept);
  }

  [[nodiscard]] std::string path_to(const std::string& key) const {
    std::string path;
    for (std::size_t i = 0; i + 1 < open_.size(); ++i) {
      const std::optional<Node>& waiting = open_[i].key;
      path += (waiting ? waiting->text : std::to_string(open_[i].node.items.size())) + ".";
    }
    return path + key;
  }

  /// `<<: *other` brings in the members that the map does not have itself.
  static void merge(Node& map) {
    Node* member = map.find("<<");
    if (member == nullptr) return;
    Node merged = std::move(*member);
    map.items.erase(map.items.begin() + (member - map.items.data()));
    std::map<std::string, bool> present;
    for (const Node& item : map.items) present[item.key] = true;
    for (Node& other : merged.is_list() ? std::span(merged.items) : std::span(&merged, 1)) {
      if (!other.is_map()) refuse(other.place, "`<<` takes a map or a list of maps");
      for (Node& item : other.items) {
        if (!std::exchange(present[item.key], true)) map.items.push_back(std::move(item));
      }
    }
  }

  Place origin_;
  Errors& errors_;
  Node root_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t values_ = 0;
};

bool is_json(std::string_view text) { return trim(text).starts_with('{'); }

/// JSON escapes a rare kanji or an emoji as two UTF-16 halves, where YAML has one \U escape.
std::string with_surrogates_joined(std::string_view text) {
  const auto half_at = [&](std::size_t at, unsigned first) -> std::optional<unsigned> {
    if (at + 6 > text.size() || text.substr(at, 2) != "\\u") return std::nullopt;
    unsigned code = 0;
    std::from_chars(text.data() + at + 2, text.data() + at + 6, code, 16);
    return code >= first && code < first + 0x400 ? std::optional(code - first) : std::nullopt;
  };
  std::string joined_text;
  for (std::size_t at = 0; at < text.size();) {
    const auto high = half_at(at, 0xD800);
    const auto low = high ? half_at(at + 6, 0xDC00) : std::nullopt;
    const std::size_t size = low ? 12 : (text[at] == '\\' ? 2 : 1);
    if (low) {
      joined_text += fmt::format("\\U{:08X}", 0x10000 + (*high << 10U) + *low);
    } else {
      joined_text += text.substr(at, size);
    }
    at += size;
  }
  return joined_text;
}

/// The likely cause of a syntax error, where it is a character that is hard to see.
std::string_view syntax_hint(std::string_view text) {
  if (text.find("\n\t") != std::string::npos) return "; indent with spaces, not tabs";
  if (text.find("\n\u3000") != std::string::npos || text.find("\uFF1A") != std::string::npos) {
    return "; YAML's own spaces and colons cannot be full-width";
  }
  if (text.find("\u00A0") != std::string::npos) return "; the file has no-break spaces";
  if (is_json(text) && (text.find("//") != npos || text.find("/*") != npos)) {
    return "; JSON has no comments";
  }
  if (text.find(":\\") != npos) return "; write a Windows path with / or in single quotes";
  if (text.starts_with("```")) return "; remove the Markdown fence";
  return {};
}

}  // namespace

Node parse_yaml(const std::string& text, const Place& origin, Errors& errors) {
  std::istringstream stream(is_json(text) ? with_surrogates_joined(text) : text);
  TreeBuilder builder(origin, errors);
  try {
    YAML::Parser parser(stream);
    // yaml-cpp finds empty documents without end at a stray comma.
    for (int documents = 0; parser.HandleNextDocument(builder); ++documents) {
      if (documents > 8) refuse(origin, "not valid YAML: a comma stands outside any list or map");
    }
  } catch (const YAML::Exception& error) {
    refuse(place_at(origin, error.mark),
           fmt::format("not valid YAML: {}{}", error.msg, syntax_hint(text)));
  }
  return builder.take();
}

std::optional<Node> parse_override(const std::string& text, Errors& errors) {
  const Place place = {
      std::make_shared<const TextSource>(TextSource{"--set " + quote(text), {}, false})};
  const std::size_t equals = text.find('=');
  if (equals == std::string::npos || trim(std::string_view(text).substr(equals + 1)).empty()) {
    errors.add(place, {}, "expected KEY=VALUE; the value null unsets a key");
    return std::nullopt;
  }
  try {
    Node value = parse_yaml(decode(text.substr(equals + 1), place.text()), place, errors);
    value.key = trim(std::string_view(text).substr(0, equals));
    return value;
  } catch (const InputError& error) {
    errors.add(error.what());
    return std::nullopt;
  }
}

std::string_view why_mistyped(const Node& member) {
  if (member.is_null() && is_digit(member.key[0])) {
    return "unknown key; inside {} a comma parts items, so write decimals with a point";
  }
  if (member.key.find("\uFF1A") != npos || member.key.starts_with("\u3000")) {
    return "YAML's own spaces and colons cannot be full-width";
  }
  return member.key.find(':') != npos ? "put a space after the colon" : "";
}

}  // namespace kilopost::input
