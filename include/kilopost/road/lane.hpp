// One track of one block: a column for each value, in position order, so that a vehicle's leader
// is the next element. Sentinels at both ends let whole vectors be read past them.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

#include "kilopost/road/layout.hpp"
#include "kilopost/road/per_track.hpp"

namespace kilopost {

/// One vehicle's values: in a lane, or side by side in a buffer.
template <class MaybeConstWord>
struct BasicRow {
  MaybeConstWord* words;
  std::size_t stride = 1;

  operator BasicRow<const Word>() const { return {words, stride}; }

  MaybeConstWord& operator[](int column) const {
    return words[static_cast<std::size_t>(column) * stride];
  }
  Word operator[](const Slot& slot) const {
    return slot.varies() ? (*this)[slot.column] : slot.value;
  }

  /// A value that is not a whole number, by column or slot.
  template <class Value = double>
  [[nodiscard]] Value get(const auto& where) const {
    return std::bit_cast<Value>((*this)[where]);
  }
  void set(int column, auto value) const { (*this)[column] = std::bit_cast<Word>(value); }

  [[nodiscard]] Ticks position() const { return words[0]; }
  [[nodiscard]] Word id() const { return identity::id((*this)[identity_column]); }
  [[nodiscard]] double speed() const { return get(speed_column); }
};
using Row = BasicRow<Word>;
using ConstRow = BasicRow<const Word>;

/// A lane as a kernel takes it. Arrays that go with a lane are as long as its stride, share its
/// indices and hold words.
template <class MaybeConstWord>
struct BasicLaneView {
  MaybeConstWord* words = nullptr;
  std::size_t stride = 0;
  std::size_t first = 0;
  std::size_t end = 0;

  operator BasicLaneView<const Word>() const { return {words, stride, first, end}; }

  [[nodiscard]] MaybeConstWord* column(int which) const {
    return words + static_cast<std::size_t>(which) * stride;
  }
};
using LaneView = BasicLaneView<Word>;
using ConstLaneView = BasicLaneView<const Word>;

/// Removals and insertions, gathered so that a lane's columns are shifted once for all of them.
class LaneEdits {
 public:
  void remove(std::size_t index) { edits_.push_back({index, removal, 0, 0}); }
  /// Inserts before `index`. Returns the row, for the caller to fill.
  std::span<Word> insert(std::size_t index, Ticks position, Word id, int columns);
  [[nodiscard]] bool empty() const { return edits_.empty(); }

 private:
  friend class Lane;
  static constexpr std::size_t removal = ~std::size_t{0};
  struct Edit {
    std::size_t index;
    std::size_t row;
    Ticks position;
    Word id;
  };
  struct Run {
    std::size_t from;
    std::size_t count;
    std::ptrdiff_t shift;
  };
  std::vector<Edit> edits_;
  std::vector<Word> rows_;
  std::vector<Run> runs_;
};

/// Vehicles have the indices from first() up to end(), which any change to the lane may shift.
class Lane {
 public:
  static constexpr std::size_t padding = 40;

  explicit Lane(int columns);

  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::size_t end() const { return end_; }
  [[nodiscard]] std::size_t size() const { return end_ - first_; }
  [[nodiscard]] std::size_t stride() const { return stride_; }

  [[nodiscard]] LaneView view() { return {words_, stride_, first_, end_}; }
  [[nodiscard]] ConstLaneView view() const { return {words_, stride_, first_, end_}; }
  [[nodiscard]] Word* column(int column) { return view().column(column); }
  [[nodiscard]] const Word* column(int column) const { return view().column(column); }
  [[nodiscard]] Row operator[](std::size_t index) { return {words_ + index, stride_}; }
  [[nodiscard]] ConstRow operator[](std::size_t index) const { return {words_ + index, stride_}; }
  [[nodiscard]] Ticks position(std::size_t index) const { return words_[index]; }

  /// The first vehicle at or beyond the position.
  [[nodiscard]] std::size_t first_from(Ticks position) const;
  /// The same, quicker where the answer is near `hint`.
  [[nodiscard]] std::size_t first_from(Ticks position, std::size_t hint) const;

  /// Calls `visit(row)` for each vehicle of the stretch.
  void for_each_within(Interval stretch, auto visit) {
    for (std::size_t i = first_from(stretch.from); i < end_ && position(i) < stretch.to; ++i) {
      visit((*this)[i]);
    }
  }

  void read_row(std::size_t index, std::span<Word> row) const;
  void write_row(std::size_t index, std::span<const Word> row);
  void swap_rows(std::size_t one, std::size_t other);

  /// Adds unfilled vehicles at either end.
  void grow(std::size_t behind, std::size_t ahead);
  void keep(std::size_t first, std::size_t end);
  /// Carries out the edits and empties them.
  void apply(LaneEdits& edits);
  /// Restores the sentinels, which a kernel moves like vehicles.
  void seal();

 private:
  void make_room(std::size_t behind, std::size_t ahead);

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };
  std::unique_ptr<void, Free> memory_;
  Word* words_ = nullptr;
  int columns_;
  std::size_t stride_ = 0;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
};

using Lanes = PerTrack<Lane>;

}  // namespace kilopost
