#include "kilopost/text/yaml/node.hpp"

#include <algorithm>
#include <system_error>
#include <utility>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

template <class AnyNode>
AnyNode* find_in(AnyNode& map, std::string_view name) {
  if (!map.is_map()) return nullptr;
  AnyNode* found = nullptr;
  for (AnyNode& item : map.items) {
    if (item.key == name) return &item;
    if (found == nullptr && same_but_for_case(item.key, name)) found = &item;
  }
  return found;
}

}  // namespace

Node Node::scalar(std::string text, Place place) {
  Node node = empty(Kind::scalar, std::move(place));
  node.text = std::move(text);
  return node;
}

Node Node::empty(Kind kind, Place place) {
  Node node;
  node.kind = kind;
  node.place = std::move(place);
  return node;
}

const Node* Node::find(std::string_view name) const { return find_in(*this, name); }
Node* Node::find(std::string_view name) { return find_in(*this, name); }

Node& Node::put(std::string_view name, Node value) {
  Node* present = find(name);
  value.key = present != nullptr ? present->key : name;
  return present != nullptr ? *present = std::move(value) : items.emplace_back(std::move(value));
}

void Node::erase(std::string_view name) {
  if (const Node* present = find(name)) items.erase(items.begin() + (present - items.data()));
}

bool same_content(const Node& first, const Node& second) {
  return first.kind == second.kind && first.key == second.key && first.text == second.text &&
         std::equal(first.items.begin(), first.items.end(), second.items.begin(),
                    second.items.end(), same_content);
}

std::filesystem::path path_named_by(const Node& scalar) {
  const std::filesystem::path& folder = scalar.place.source->folder;
  std::error_code ignored;
  if (scalar.text.find('\\') == std::string::npos ||
      std::filesystem::exists(folder / scalar.text, ignored)) {
    return folder / scalar.text;
  }
  std::string portable = scalar.text;  // written on Windows
  replace_all(portable, "\\", "/");
  return folder / portable;
}

}  // namespace kilopost::input
