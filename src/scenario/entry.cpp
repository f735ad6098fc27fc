#include "entry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "limits.hpp"
#include "text.hpp"

namespace kilopost::input {
namespace {

constexpr std::string_view missing = "this key is required";

Quantity failure(std::string cause) { return {NAN, Basis::si, std::move(cause)}; }

double one_cell(const Scenario& scenario, Dimension dimension) {
  return scenario.road.cell / (dimension == Dimension::speed ? scenario.time.step : 1);
}

Quantity out_of_bounds(double value, const Key& key) {
  const auto text = key.in_cells ? cells_text : show;
  const bool meant_percent = key.dimension == Dimension::fraction && key.high <= 1 &&
                             value / 100 >= key.low && value / 100 <= key.high;
  return failure(fmt::format("{} is outside the range of {} to {}{}", text(value, key.dimension),
                             text(key.low, key.dimension), text(key.high, key.dimension),
                             meant_percent ? "; a percentage needs its % sign" : ""));
}

/// As in `6.30`.
bool looks_like_clock(std::string_view number) {
  const std::size_t point = number.find('.');
  return (point == 1 || point == 2) && number.size() == point + 3 && number[point + 1] < '6';
}

/// Speeds that would be usual in km/h, and grades that would be usual as percentages.
std::string doubt_of_bare(double value, const Key& key) {
  if (key.dimension == Dimension::speed && value >= 50) {
    return fmt::format("without a unit it is {}", show(value, key.dimension));
  }
  if (key.dimension == Dimension::fraction && key.high == max_grade && std::abs(value) > 0.15) {
    return fmt::format("without a % sign it is a grade of {:.4g} %", 100 * value);
  }
  return {};
}

}  // namespace

Quantity Reading::checked(Quantity quantity, const Key& key, int lanes) const {
  if (std::isnan(quantity.value)) return quantity;
  const bool counts_cells = quantity.basis == Basis::cells || quantity.basis == Basis::per_cell;
  if ((counts_cells || key.in_cells) && !is_cellular()) {
    if (!family) return {NAN, Basis::si, {}};
    return failure("cells need a cellular model, and this road's classes are continuous");
  }
  double& value = quantity.value;
  if (quantity.basis == Basis::cells) value *= one_cell(scenario, key.dimension);
  if (quantity.basis == Basis::per_cell) value *= lanes / scenario.road.cell;
  if (quantity.basis == Basis::per_lane) value *= lanes;
  if (key.in_cells) {
    quantity = on_cells(value, key.dimension);
    value = std::round(value / one_cell(scenario, key.dimension));
  }
  if (value < key.low || value > key.high) return out_of_bounds(value, key);
  if (quantity.is_bare && !is_cellular()) quantity.doubt = doubt_of_bare(value, key);
  return quantity;
}

Quantity Reading::on_cells(double value, Dimension dimension) const {
  const double cell = one_cell(scenario, dimension);
  if (!is_cellular()) return {value, Basis::si, {}};
  if (std::isnan(value + cell)) return {NAN, Basis::si, {}};
  if (const auto cells = whole_multiple(value, cell)) return {*cells * cell, Basis::si, {}};
  return failure(fmt::format("{} lies between cells, at {}; write a whole number, such as {}",
                             show(value, dimension),
                             cells_text(std::round(1e4 * value / cell) / 1e4, dimension),
                             cells_text(std::ceil(value / cell), dimension)));
}

Quantity Reading::on_road(double position) const {
  const Road& road = scenario.road;
  const double rounding = 1e-15 * (std::abs(road.start) + road.length);
  if (position < road.start - rounding || position > road.end() + rounding) {
    return failure(fmt::format(
        "{} is off the road, which runs from {} to {}", show(position, Dimension::length),
        show(road.start, Dimension::length), show(road.end(), Dimension::length)));
  }
  if (position < road.start) position = road.start;
  if (position > road.end() - rounding) position = road.end();
  if (!is_cellular()) return {position, Basis::si, {}};
  Quantity offset = on_cells(position - road.start, Dimension::length);
  offset.value += road.start;
  return offset;
}

void Entry::fail(std::string_view cause) const { reading_->errors.add(node_->place, path_, cause); }

void Entry::warn(std::string_view cause) const {
  reading_->errors.warn(node_->place, path_, cause);
}

std::string Entry::mention() const { return fmt::format("{} ({})", path_, node_->place.text()); }

std::string Entry::path_to(std::string_view child) const {
  return std::string(path_).append(path_.empty() ? "" : ".").append(child);
}

Entry Entry::by_default(std::string text) const {
  if (node_->is_null()) {
    node_->kind = Node::Kind::scalar;
    node_->text = std::move(text);
  }
  return *this;
}

void Entry::admit(Node item, std::vector<Node>& slots) const {
  const auto reject = [&](std::string_view cause) {
    const std::string shown = quote(item.key);
    reading_->errors.add(item.place, path_to(shown.substr(1, shown.size() - 2)), cause);
  };
  const Key* key = key_->find(item.key);
  if (key == nullptr) {
    if (item.is_null() && is_digit(item.key[0])) {
      return reject("unknown key; inside {} a comma parts entries, so write decimals with a point");
    }
    if (item.key.find("\uFF1A") != npos || item.key.starts_with("\u3000")) {
      return reject("YAML's own spaces and colons cannot be full-width");
    }
    if (item.key.find(':') != std::string::npos) return reject("put a space after the colon");
    if (!reading_->errors.is_full()) reject("unknown key" + suggestion(item.key, key_->names()));
    return;
  }
  if (item.is_null()) return;
  if (key->roads == Key::Roads::continuous && reading_->is_cellular()) {
    const bool says_nothing = item.is_list() && item.items.empty();
    if (!says_nothing) reject("a cellular road does not support this key");
    return;
  }
  if (key->roads == Key::Roads::cellular && reading_->family == Family::continuous) {
    return reject("this key needs a cellular model, and this road's classes are continuous");
  }
  Node& slot = slots[static_cast<std::size_t>(key - key_->keys.data())];
  if (!slot.is_null()) {
    return reject(fmt::format("duplicate key; it is also at {}", slot.place.text()));
  }
  slot = std::move(item);
  slot.key = key->name;
}

bool Entry::open() const {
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

std::size_t Entry::slot_of(std::string_view name) const {
  const Key* key = key_->find(name);
  if (key == nullptr) throw std::logic_error(path_to(name) + " is not in the table of keys");
  return static_cast<std::size_t>(key - key_->keys.data());
}

bool Entry::has(std::string_view name) const { return !node_->items.at(slot_of(name)).is_null(); }

Entry Entry::operator[](std::string_view name) const {
  const std::size_t slot = slot_of(name);
  const Entry child(node_->items.at(slot), key_->keys[slot], path_to(name), *reading_);
  return child.key().fallback.empty() ? child : child.by_default(child.key().fallback);
}

void Entry::forbid(std::initializer_list<std::string_view> names, std::string_view cause) const {
  for (const std::string_view name : names) {
    if (has(name)) (*this)[name].fail(cause);
  }
}

std::vector<Entry> Entry::items() const {
  if (!node_->is_list()) {
    if (*this || key_->required) fail(*this ? "expected a list, such as [a, b]" : missing);
    return {};
  }
  std::vector<Entry> entries;
  entries.reserve(node_->items.size());
  for (Node& item : node_->items) {
    const Node* name = item.find("name");
    const bool is_named = name != nullptr && why_no_name(name->text).empty();
    entries.emplace_back(item, key_->keys[0],
                         path_to(is_named ? name->text : std::to_string(entries.size())),
                         *reading_);
  }
  return entries;
}

const std::string* Entry::scalar() const {
  if (node_->is_scalar()) return &node_->text;
  if (node_->find("normal") != nullptr || node_->find("uniform") != nullptr) {
    fail("this key takes one value, not a distribution");
  } else {
    fail(*this ? "expected one value, not a list or a map" : missing);
  }
  return nullptr;
}

double Entry::value_of(const Quantity& quantity) const {
  if (!quantity.error.empty()) fail(quantity.error);
  if (!quantity.doubt.empty()) warn(quantity.doubt);
  return quantity.value;
}

Quantity Entry::quantity(int lanes) const {
  const std::string* text = scalar();
  if (text == nullptr) return {NAN, Basis::si, {}};
  Quantity result = reading_->checked(parse_quantity(*text, key_->dimension), *key_, lanes);
  if (result.is_bare && key_->dimension == Dimension::moment && looks_like_clock(*text)) {
    result.doubt = "without a colon it is seconds, not a clock time";
  }
  result.value = value_of(result);
  return result;
}

std::int64_t Entry::whole() const {
  const double value = number();
  return static_cast<std::int64_t>(std::isnan(value) ? key_->low : value);
}

double Entry::on_cells() const { return value_of(reading_->on_cells(number(), key_->dimension)); }

double Entry::position() const { return value_of(reading_->on_road(number())); }

Step Entry::steps() const {
  const double seconds = number();
  const double step = scenario().time.step;
  if (std::isnan(seconds + step)) return never;
  if (const auto count = whole_multiple(seconds, step)) return static_cast<Step>(*count);
  fail(fmt::format("{} is not a multiple of the step, {}", show(seconds, Dimension::duration),
                   show(step, Dimension::duration)));
  return never;
}

std::optional<std::size_t> Entry::choice() const {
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

bool Entry::flag() const {
  const std::string* text = scalar();
  if (text == nullptr) return false;
  const std::string word = fold(*text);
  const bool is_on = word == "true" || word == "yes" || word == "on";
  if (!is_on && word != "false" && word != "no" && word != "off") {
    fail(quote(*text) + " is neither true nor false");
  }
  node_->text = is_on ? "true" : "false";
  return is_on;
}

std::string Entry::name() const {
  const std::string* text = scalar();
  if (text == nullptr) return {};
  node_->is_text = true;
  const std::string_view fault = why_no_name(*text);
  if (!fault.empty()) fail(fault);
  return fault.empty() ? *text : std::string();
}

std::optional<Entry::File> Entry::file() const {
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
