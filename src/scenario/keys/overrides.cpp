#include "keys/overrides.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/number.hpp"
#include "kilopost/text/suggestion.hpp"
#include "kilopost/text/yaml/parse.hpp"

namespace kilopost::input {
namespace {

using Form = KeySpec::Form;

/// The key that describes a child, as far as the tables can tell; or null.
const KeySpec* child_key(const KeySpec* key, std::string_view name) {
  if (key == nullptr) return nullptr;
  if (key->is_list() || key->form == Form::named) return key->keys.data();
  return key->form == Form::map ? key->find(name) : nullptr;
}

std::string_view name_of(const Node& parent, const Node& child) {
  if (parent.is_map()) return child.key;
  const Node* name = child.find("name");
  return name != nullptr ? std::string_view(name->text) : std::string_view{};
}

class Override {
 public:
  Override(const Node& value, Errors& errors)
      : path_(value.key), rest_(value.key), value_(value), errors_(errors) {}

  void apply(Node* node, const KeySpec* key) {
    // A ready-made class is not in the document, so a null must stay there to take it away.
    const Node* drivers = node->find("drivers");
    const bool ready_made = drivers != nullptr && !drivers->is_null() &&
                            (path_ == "classes.car" || path_ == "classes.truck");
    while (true) {
      if (!node->is_map() && !node->is_list()) {
        if (value_.is_null() && node->is_null() && is_known(key)) return;  // nothing to unset
        node->kind = key != nullptr && key->is_list() ? Node::Kind::list : Node::Kind::map;
        node->text.clear();
        node->place = value_.place;
      }
      const bool holds_users_names =
          node->is_list() || (key != nullptr && key->form == Form::named && !ready_made);
      Node* child = take_existing(*node);
      if (child == nullptr && value_.is_null() && holds_users_names) return fail_to_find(*node);
      const bool holds_paths = key != nullptr && key->form == Form::paths;
      if (child == nullptr) {
        child = node->is_list() ? take_new_item(*node)
                                : take_new_member(*node, holds_paths ? rest_ : segment());
      }
      if (child == nullptr) return;
      if (rest_.empty()) return replace(*node, *child, holds_users_names);
      key = child_key(key, child->key);
      node = child;
    }
  }

 private:
  [[nodiscard]] std::string_view segment() const { return rest_.substr(0, rest_.find('.')); }
  void advance(std::size_t size) { rest_.remove_prefix(std::min(size + 1, rest_.size())); }

  /// Whether the rest of the path leads through maps to one of their keys.
  [[nodiscard]] bool is_known(const KeySpec* key) const {
    for (Override walk = *this; key != nullptr && !walk.rest_.empty();) {
      key = key->form == Form::map ? key->find(walk.segment()) : nullptr;
      walk.advance(walk.segment().size());
    }
    return key != nullptr;
  }

  [[nodiscard]] std::optional<std::size_t> index() const { return parse_digits(segment()); }

  /// A name may hold dots, so the longest that the path begins with wins.
  Node* take_existing(Node& parent) {
    Node* best = nullptr;
    std::size_t size = 0;
    for (Node& child : parent.items) {
      const std::string_view name = name_of(parent, child);
      if (name.size() > size && rest_.starts_with(name) &&
          (rest_.size() == name.size() || rest_[name.size()] == '.')) {
        best = &child;
        size = name.size();
      }
    }
    if (best == nullptr) {
      size = segment().size();
      best = parent.find(segment());
      if (parent.is_list() && index() && *index() < parent.items.size()) {
        best = &parent.items[*index()];
      }
    }
    if (best != nullptr) advance(size);
    return best;
  }

  Node* take_new_member(Node& map, std::string_view name) {
    Node& child = map.put(name, Node::empty(Node::Kind::null, value_.place));
    advance(child.key.size());
    return &child;
  }

  /// The index after the last adds an item, and so does a new name that is given a whole map.
  Node* take_new_item(Node& list) {
    const bool is_next = index() == list.items.size();
    if (!is_next && (index() || segment() != rest_ || !value_.is_map())) {
      fail_to_find(list);
      return nullptr;
    }
    Node& item = list.items.emplace_back(Node::empty(Node::Kind::null, value_.place));
    if (!is_next) {
      item.kind = Node::Kind::map;
      item.put("name", Node::scalar(std::string(rest_), value_.place));
    }
    advance(segment().size());
    return &item;
  }

  void replace(Node& parent, Node& child, bool removes) const {
    if (value_.is_null() && removes) {
      parent.items.erase(parent.items.begin() + (&child - parent.items.data()));
      return;
    }
    // A null stays in a map, so that a misspelt key is still reported and a variant can unset.
    Node value = value_;
    const Node* name = parent.is_list() ? child.find("name") : nullptr;
    const bool by_name = name != nullptr && path_.ends_with("." + name->text);
    if (by_name && value.is_map() && value.find("name") == nullptr) value.put("name", *name);
    value.key = child.key;
    child = std::move(value);
  }

  void fail_to_find(const Node& parent) const {
    std::vector<std::string_view> names;
    for (const Node& child : parent.items) {
      if (!name_of(parent, child).empty()) names.push_back(name_of(parent, child));
    }
    const std::string_view holder = path_.substr(0, path_.size() - rest_.size() - 1);
    errors_.add(value_.place, path_,
                index() && parent.is_list()
                    ? fmt::format("{} has {} items, counted from 0", holder, parent.items.size())
                    : fmt::format("{} has no item {}{}", holder, quote(segment()),
                                  suggestion(segment(), names)));
  }

  std::string_view path_;
  std::string_view rest_;
  const Node& value_;
  Errors& errors_;
};

}  // namespace

void apply_override(Node& document, const KeySpec& keys, const Node& value, Errors& errors) {
  const std::string_view path = value.key;
  if (path.empty() || path.starts_with('.') || path.ends_with('.') ||
      static_cast<std::size_t>(std::count(path.begin(), path.end(), '.')) > max_nesting) {
    return errors.add(value.place, {}, quote(path) + " is not a dotted key, such as road.lanes");
  }
  Override(value, errors).apply(&document, &keys);
}

}  // namespace kilopost::input
