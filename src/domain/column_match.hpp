// From a row as it was saved to a row as today's rules want it, by the names of the columns.
#pragma once

#include <span>
#include <vector>

#include "kilopost/road/columns.hpp"

namespace kilopost {

/// The k-th word of a name goes to the k-th word of that name, and an index to that of its label.
/// A saved column that is not wanted is left behind.
class ColumnMatch {
 public:
  ColumnMatch(std::span<const Column> saved, std::span<const Column> wanted);

  /// Whether rows can be taken as they are.
  [[nodiscard]] bool same() const { return same_; }
  /// Whether every wanted word was saved.
  [[nodiscard]] bool complete() const { return complete_; }
  /// Words that were not saved stay as they are.
  void copy(const Word* saved, std::span<Word> row) const;

 private:
  struct Move {
    std::size_t from;
    std::size_t to;
    std::vector<Word> relabelled;  // for each saved index; empty if they hold
  };
  std::vector<Move> moves_;
  bool same_;
  bool complete_;
};

}  // namespace kilopost
