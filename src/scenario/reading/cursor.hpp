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

#include "reading/reading.hpp"

namespace kilopost::input {

class Cursor {
 public:
  Cursor(Node& node, const KeySpec& key, std::string path, Reading& reading)
      : node_(&node), key_(&key), path_(std::move(path)), reading_(&reading) {}

  explicit operator bool() const { return !node_->is_null(); }
  [[nodiscard]] Node& node() const { return *node_; }
  [[nodiscard]] const KeySpec& key() const { return *key_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Reading& reading() const { return *reading_; }
  [[nodiscard]] Scenario& scenario() const { return reading_->scenario; }

  void fail(std::string_view cause) const;
  void warn(std::string_view cause) const;
  /// `road.sections.1 (file:line)`, for another value's message.
  [[nodiscard]] std::string mention() const;

  /// The same place, read by another key.
  [[nodiscard]] Cursor as(const KeySpec& key) const { return {*node_, key, path_, *reading_}; }
  /// Gives an absent value a default that depends on others.
  [[nodiscard]] Cursor by_default(std::string text) const;

  /// Checks the keys of a map, which an absent value becomes. False if it is something else.
  [[nodiscard]] bool open() const;
  /// Of an open map: whether the user wrote the key.
  [[nodiscard]] bool has(std::string_view name) const;
  /// Of an open map, with the key's default filled in.
  Cursor operator[](std::string_view name) const;
  /// Reports each of the keys that the user wrote.
  void forbid(std::initializer_list<std::string_view> names, std::string_view cause) const;
  /// Of a list; none if it is absent.
  [[nodiscard]] std::vector<Cursor> items() const;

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

  /// Null, after reporting it, if the value is absent, a list or a map.
  [[nodiscard]] const std::string* scalar() const;
  /// Reports the quantity's error, if it has one.
  [[nodiscard]] double value_of(const Quantity& quantity) const;

 private:
  [[nodiscard]] std::string path_to(std::string_view child) const;
  [[nodiscard]] std::size_t slot_of(std::string_view name) const;
  void admit(Node item, std::vector<Node>& slots) const;

  Node* node_;
  const KeySpec* key_;
  std::string path_;
  Reading* reading_;
};

/// The cause to give for such a time.
std::string not_whole_steps(double seconds, double step);

}  // namespace kilopost::input
