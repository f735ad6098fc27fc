#include "reading/cursor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"
#include "kilopost/text/suggestion.hpp"
#include "kilopost/text/yaml/parse.hpp"

namespace kilopost::input {
namespace {

constexpr std::string_view missing = "this key is required";

}  // namespace

void Cursor::fail(std::string_view cause) const {
  reading_->errors.add(node_->place, path_, cause);
}

void Cursor::warn(std::string_view cause) const {
  reading_->errors.warn(node_->place, path_, cause);
}

std::string Cursor::mention() const { return fmt::format("{} ({})", path_, node_->place.text()); }

std::string Cursor::path_to(std::string_view child) const {
  return std::string(path_).append(path_.empty() ? "" : ".").append(child);
}

Cursor Cursor::by_default(std::string text) const {
  if (node_->is_null()) {
    node_->kind = Node::Kind::scalar;
    node_->text = std::move(text);
  }
  return *this;
}

void Cursor::admit(Node item, std::vector<Node>& slots) const {
  const auto reject = [&](std::string_view cause) {
    const std::string shown = quote(item.key);
    reading_->errors.add(item.place, path_to(shown.substr(1, shown.size() - 2)), cause);
  };
  const KeySpec* key = key_->find(item.key);
  if (key == nullptr) {
    if (const std::string_view slip = why_mistyped(item); !slip.empty()) return reject(slip);
    if (!reading_->errors.is_full()) reject("unknown key" + suggestion(item.key, key_->names()));
    return;
  }
  if (item.is_null()) return;
  if (key->roads == KeySpec::Roads::continuous && reading_->is_cellular()) {
    const bool says_nothing = item.is_list() && item.items.empty();
    if (!says_nothing) reject("a cellular road does not support this key");
    return;
  }
  if (key->roads == KeySpec::Roads::cellular && reading_->family == Family::continuous) {
    return reject("this key needs a cellular model, and this road's classes are continuous");
  }
  Node& slot = slots[static_cast<std::size_t>(key - key_->keys.data())];
  if (!slot.is_null()) {
    return reject(fmt::format("duplicate key; it is also at {}", slot.place.text()));
  }
  slot = std::move(item);
  slot.key = key->name;
}

bool Cursor::open() const {
  if (node_->is_null() && key_->required) {
    fail(missing);
    return false;
  }
  if (node_->is_null()) node_->kind = Node::Kind::map;
  if (!node_->is_map()) {
    fail(fmt::format("expected a map, with keys among {}", joined(key_->names())));
    return false;
  }
  // A slot for each key, in the table's order, so that filling one in moves no other.
  std::vector<Node> slots(key_->keys.size(), Node::empty(Node::Kind::null, node_->place));
  for (std::size_t i = 0; i < slots.size(); ++i) slots[i].key = key_->keys[i].name;
  for (Node& item : node_->items) admit(std::move(item), slots);
  node_->items = std::move(slots);
  return true;
}

std::size_t Cursor::slot_of(std::string_view name) const {
  const KeySpec* key = key_->find(name);
  if (key == nullptr) throw std::logic_error(path_to(name) + " is not in the table of keys");
  return static_cast<std::size_t>(key - key_->keys.data());
}

bool Cursor::has(std::string_view name) const { return !node_->items.at(slot_of(name)).is_null(); }

Cursor Cursor::operator[](std::string_view name) const {
  const std::size_t slot = slot_of(name);
  const Cursor child(node_->items.at(slot), key_->keys[slot], path_to(name), *reading_);
  return child.key().fallback.empty() ? child : child.by_default(child.key().fallback);
}

void Cursor::forbid(std::initializer_list<std::string_view> names, std::string_view cause) const {
  for (const std::string_view name : names) {
    if (has(name)) (*this)[name].fail(cause);
  }
}

std::vector<Cursor> Cursor::items() const {
  if (!node_->is_list()) {
    if (*this || key_->required) fail(*this ? "expected a list, such as [a, b]" : missing);
    return {};
  }
  std::vector<Cursor> cursors;
  cursors.reserve(node_->items.size());
  for (Node& item : node_->items) {
    const Node* name = item.find("name");
    const bool is_named = name != nullptr && why_no_name(name->text).empty();
    cursors.emplace_back(item, key_->keys[0],
                         path_to(is_named ? name->text : std::to_string(cursors.size())),
                         *reading_);
  }
  return cursors;
}

const std::string* Cursor::scalar() const {
  if (node_->is_scalar()) return &node_->text;
  if (node_->find("normal") != nullptr || node_->find("uniform") != nullptr) {
    fail("this key takes one value, not a distribution");
  } else {
    fail(*this ? "expected one value, not a list or a map" : missing);
  }
  return nullptr;
}

double Cursor::value_of(const Quantity& quantity) const {
  if (!quantity.error.empty()) fail(quantity.error);
  if (!quantity.doubt.empty()) warn(quantity.doubt);
  return quantity.value;
}

Quantity Cursor::quantity(int lanes) const {
  const std::string* text = scalar();
  if (text == nullptr) return {NAN, Basis::si, {}};
  Quantity result = reading_->checked(parse_quantity(*text, key_->dimension), *key_, lanes);
  if (result.is_bare && key_->dimension == Dimension::moment && looks_like_clock(*text)) {
    result.doubt = "without a colon it is seconds, not a clock time";
  }
  result.value = value_of(result);
  return result;
}

std::int64_t Cursor::whole() const {
  const double value = number();
  return static_cast<std::int64_t>(std::isnan(value) ? key_->low : value);
}

double Cursor::on_cells() const { return value_of(reading_->on_cells(number(), key_->dimension)); }

double Cursor::position() const { return value_of(reading_->on_road(number())); }

std::string not_whole_steps(double seconds, double step) {
  return fmt::format("{} is not a multiple of the step, {}", show(seconds, Dimension::duration),
                     show(step, Dimension::duration));
}

Step Cursor::steps() const {
  const double seconds = number();
  const double step = scenario().time.step;
  if (std::isnan(seconds + step)) return never;
  if (const auto count = whole_multiple(seconds, step)) return static_cast<Step>(*count);
  fail(not_whole_steps(seconds, step));
  return never;
}

std::optional<std::size_t> Cursor::choice() const {
  const std::string* text = scalar();
  if (text == nullptr) return std::nullopt;
  const std::string word = fold(*text);
  for (std::size_t i = 0; i < key_->choices.size(); ++i) {
    if (!same_but_for_case(word, key_->choices[i])) continue;
    node_->text = key_->choices[i];
    return i;
  }
  fail(fmt::format("{} is not a choice here{}", quote(*text), suggestion(word, key_->choices)));
  return std::nullopt;
}

bool Cursor::flag() const {
  const std::string* text = scalar();
  if (text == nullptr) return false;
  const std::optional<bool> is_on = parse_flag(*text);
  if (!is_on) fail(quote(*text) + " is neither true nor false");
  node_->text = is_on == true ? "true" : "false";
  return is_on == true;
}

std::string Cursor::name() const {
  const std::string* text = scalar();
  if (text == nullptr) return {};
  node_->is_text = true;
  const std::string_view fault = why_no_name(*text);
  if (!fault.empty()) fail(fault);
  return fault.empty() ? *text : std::string();
}

std::optional<Cursor::File> Cursor::file() const {
  if (scalar() == nullptr) return std::nullopt;
  node_->is_text = true;
  try {
    return File{reading_->files.read(*node_),
                place_of_file(node_->place.source->folder / node_->text)};
  } catch (const InputError& error) {
    fail(error.what());
    return std::nullopt;
  }
}

}  // namespace kilopost::input
