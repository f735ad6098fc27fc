// A YAML document as a plain tree. Aliases are expanded, so a change touches one place only.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "kilopost/text/errors.hpp"

namespace kilopost::input {

struct Node {
  enum class Kind { null, scalar, list, map };
  Kind kind = Kind::null;
  bool is_text = false;  // a name or a path, which YAML must not take for a number
  std::string key;       // within its map
  std::string text;      // of a scalar
  std::vector<Node> items;
  Place place;

  static Node scalar(std::string text, Place place = {});
  static Node empty(Kind kind, Place place = {});

  [[nodiscard]] bool is_null() const { return kind == Kind::null; }
  [[nodiscard]] bool is_scalar() const { return kind == Kind::scalar; }
  [[nodiscard]] bool is_list() const { return kind == Kind::list; }
  [[nodiscard]] bool is_map() const { return kind == Kind::map; }

  /// A map's member of that key, or else of that key in another letter case; or null.
  [[nodiscard]] const Node* find(std::string_view name) const;
  Node* find(std::string_view name);
  /// Adds or replaces a map's member.
  Node& put(std::string_view name, Node value);
  void erase(std::string_view name);
};

/// Whether the two say the same, wherever they were written.
bool same_content(const Node& first, const Node& second);

/// The path that a scalar names, from the folder of the file that it was written in.
std::filesystem::path path_named_by(const Node& scalar);

}  // namespace kilopost::input
