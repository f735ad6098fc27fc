// The words of a row, by name. Ghosts, checkpoints and rebalancing know a vehicle only by these.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "kilopost/road/scale.hpp"

namespace kilopost {

inline constexpr int no_column = -1;

/// The unit of a place on the road, in ticks or far_away. It shifts by a lap round a ring.
inline constexpr const char* position_unit = "position";

struct Column {
  std::string name;  // checkpoints hold it, so it never changes
  std::string unit = {};
  Word fallback = 0;                     // of a new vehicle, and of one saved without the column
  int count = 1;                         // of words that share the name
  std::vector<std::string> labels = {};  // where a word is an index into a list
};

/// Every vehicle has these.
enum FixedColumn : std::uint8_t {
  position_column,  // of the front bumper
  speed_column,     // m/s, or whole cells per step
  identity_column,
  mark_column,  // nothing happens to the vehicle before it reaches this position
};

/// A vehicle's columns.
class Columns {
 public:
  Columns();

  /// Returns the index of its first word. Throws std::logic_error if the name is taken.
  int add(Column column);

  [[nodiscard]] int width() const { return static_cast<int>(fallbacks_.size()); }
  [[nodiscard]] const std::vector<Column>& list() const { return list_; }
  [[nodiscard]] std::span<const Word> fallbacks() const { return fallbacks_; }
  [[nodiscard]] std::span<const int> positions() const { return positions_; }

 private:
  std::vector<Column> list_;
  std::vector<Word> fallbacks_;
  std::vector<int> positions_;
};

/// The words in a row of these columns.
std::size_t width_of(std::span<const Column> columns);

}  // namespace kilopost
