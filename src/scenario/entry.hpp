// A place in the document with the key that describes it: what the readers walk with.
// Reading fills defaults into the tree, which so becomes the resolved scenario.
// A value that cannot be read is reported and comes back as NaN. Comparisons with NaN are false,
// so a check that is written `if (bad) fail(...)` does not report its consequences as well.
#pragma once

#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "files.hpp"
#include "keys.hpp"
#include "kilopost/scenario/scenario.hpp"
#include "node.hpp"

namespace kilopost::input {

/// What the readers share.
struct Reading {
  Errors& errors;
  FileStore& files;
  Scenario scenario = {};
  std::optional<Family> family = {};  // none if the classes do not tell

  [[nodiscard]] bool is_cellular() const { return family == Family::cellular; }

  /// Works out cells and lanes, and checks the key's bounds. On a cellular road a value in cells
  /// becomes their number, if the key counts cells.
  [[nodiscard]] Quantity checked(Quantity quantity, const Key& key, int lanes = 1) const;
  /// On a cellular road, checks that a length or a speed is a whole number of cells.
  [[nodiscard]] Quantity on_cells(double value, Dimension dimension) const;
  /// Checks that the position is on the road, its end included, and on a cell.
  [[nodiscard]] Quantity on_road(double position) const;
};

class Entry {
 public:
  Entry(Node& node, const Key& key, std::string path, Reading& reading)
      : node_(&node), key_(&key), path_(std::move(path)), reading_(&reading) {}

  explicit operator bool() const { return !node_->is_null(); }
  [[nodiscard]] Node& node() const { return *node_; }
  [[nodiscard]] const Key& key() const { return *key_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Reading& reading() const { return *reading_; }
  [[nodiscard]] Scenario& scenario() const { return reading_->scenario; }

  void fail(std::string_view cause) const;
  void warn(std::string_view cause) const;
  /// `road.sections.1 (file:line)`, for another entry's message.
  [[nodiscard]] std::string mention() const;

  /// The same place, read by another key.
  [[nodiscard]] Entry as(const Key& key) const { return {*node_, key, path_, *reading_}; }
  /// Gives an absent entry a default that depends on others.
  [[nodiscard]] Entry by_default(std::string text) const;

  /// Checks the keys of a map, which an absent entry becomes. False if it is something else.
  [[nodiscard]] bool open() const;
  /// Of an open map: whether the user wrote the key.
  [[nodiscard]] bool has(std::string_view name) const;
  /// Of an open map, with the key's default filled in.
  Entry operator[](std::string_view name) const;
  /// Reports each of the keys that the user wrote.
  void forbid(std::initializer_list<std::string_view> names, std::string_view cause) const;
  /// Of a list; none if it is absent.
  [[nodiscard]] std::vector<Entry> items() const;

  /// A flow or density for each lane is multiplied by `lanes`.
  [[nodiscard]] Quantity quantity(int lanes = 1) const;
  [[nodiscard]] double number(int lanes = 1) const { return quantity(lanes).value; }
  /// The key's lowest after an error.
  [[nodiscard]] std::int64_t whole() const;
  /// A length or speed that is whole cells on a cellular road.
  [[nodiscard]] double on_cells() const;
  [[nodiscard]] double position() const;
  /// A duration that is a multiple of the step; `never` after an error.
  [[nodiscard]] Step steps() const;
  /// None after an error.
  [[nodiscard]] std::optional<std::size_t> choice() const;
  template <class Enum>
  [[nodiscard]] Enum choice() const {
    return static_cast<Enum>(choice().value_or(0));
  }
  /// Whether it is that choice.
  [[nodiscard]] bool is(std::string_view word) const { return choice() && node_->text == word; }
  [[nodiscard]] bool flag() const;
  /// Empty after an error.
  [[nodiscard]] std::string name() const;

  struct File {
    std::string_view text;
    Place place;
  };
  [[nodiscard]] std::optional<File> file() const;

  /// Null, after reporting it, if the entry is absent or is not a single value.
  [[nodiscard]] const std::string* scalar() const;
  /// Reports the quantity's error, if it has one.
  [[nodiscard]] double value_of(const Quantity& quantity) const;

 private:
  [[nodiscard]] std::string path_to(std::string_view child) const;
  [[nodiscard]] std::size_t slot_of(std::string_view name) const;
  void admit(Node item, std::vector<Node>& slots) const;

  Node* node_;
  const Key* key_;
  std::string path_;
  Reading* reading_;
};

}  // namespace kilopost::input
