#include "kilopost/road/lane.hpp"

#include <algorithm>
#include <cstring>
#include <new>
#include <tuple>

namespace kilopost {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t words_per_line = cache_line / sizeof(Word);

std::size_t moved(std::size_t index, std::ptrdiff_t shift) {
  return index + static_cast<std::size_t>(shift);
}

}  // namespace

std::span<Word> LaneEdits::insert(std::size_t index, Ticks position, Word id, int columns) {
  edits_.push_back({index, rows_.size(), position, id});
  rows_.resize(rows_.size() + static_cast<std::size_t>(columns));
  return std::span(rows_).last(static_cast<std::size_t>(columns));
}

Lane::Lane(int columns) : columns_(columns) {
  make_room(0, 0);
  seal();
}

std::size_t Lane::first_from(Ticks position) const {
  return static_cast<std::size_t>(std::lower_bound(words_ + first_, words_ + end_, position) -
                                  words_);
}

std::size_t Lane::first_from(Ticks position, std::size_t hint) const {
  std::size_t index = std::clamp(hint, first_, end_);
  while (index > first_ && words_[index - 1] >= position) --index;
  while (index < end_ && words_[index] < position) ++index;
  return index;
}

void Lane::read_row(std::size_t index, std::span<Word> row) const {
  for (std::size_t c = 0; c < row.size(); ++c) row[c] = words_[c * stride_ + index];
}

void Lane::write_row(std::size_t index, std::span<const Word> row) {
  for (std::size_t c = 0; c < row.size(); ++c) words_[c * stride_ + index] = row[c];
}

void Lane::swap_rows(std::size_t one, std::size_t other) {
  for (int c = 0; c < columns_; ++c) std::swap(column(c)[one], column(c)[other]);
}

void Lane::make_room(std::size_t behind, std::size_t ahead) {
  if (first_ >= padding + behind && end_ + ahead + padding <= stride_) return;
  // Vehicles join at the low end and leave at the high one, so most of the slack goes below.
  const std::size_t needed = behind + size() + ahead;
  const std::size_t slack = needed / 16 + 32;
  // An odd number of cache lines keeps the columns out of each other's cache sets.
  const std::size_t stride =
      (((needed + slack + 2 * padding) / words_per_line + 1) | 1) * words_per_line;
  std::size_t bytes = stride * static_cast<std::size_t>(columns_) * sizeof(Word) + cache_line;
  std::unique_ptr<void, Free> memory(std::calloc(bytes, 1));
  if (!memory) throw std::bad_alloc();
  void* aligned = memory.get();
  auto* words = static_cast<Word*>(std::align(cache_line, bytes - cache_line, aligned, bytes));

  const std::size_t first = padding + behind + slack * 3 / 4;
  for (int c = 0; c < columns_ && size() > 0; ++c) {
    std::copy_n(column(c) + first_, size(), words + static_cast<std::size_t>(c) * stride + first);
  }
  end_ = first + size();
  first_ = first;
  stride_ = stride;
  words_ = words;
  memory_ = std::move(memory);
}

void Lane::grow(std::size_t behind, std::size_t ahead) {
  make_room(behind, ahead);
  first_ -= behind;
  end_ += ahead;
  seal();
}

void Lane::keep(std::size_t first, std::size_t end) {
  first_ = first;
  end_ = end;
  seal();
}

/// Enough for a pack of 16 that starts on a multiple of 8, and the leaders that it looks at.
void Lane::seal() {
  std::fill_n(words_ + first_ - 10, 10, -far_away);
  std::fill_n(words_ + end_, 24, far_away);
}

void Lane::apply(LaneEdits& edits) {
  using Edit = LaneEdits::Edit;
  std::vector<Edit>& list = edits.edits_;
  const auto order = [](const Edit& edit) {
    return std::tuple(edit.index, edit.row == LaneEdits::removal, edit.position, edit.id);
  };
  std::sort(list.begin(), list.end(),
            [&](const Edit& a, const Edit& b) { return order(a) < order(b); });
  const std::size_t old_first = first_;
  make_room(list.size(), list.size());

  // Between two edits lies a run of vehicles that shift alike. The longest run stays put.
  std::vector<LaneEdits::Run>& runs = edits.runs_;
  runs.clear();
  std::size_t from = first_;
  std::ptrdiff_t shift = 0;
  for (Edit& edit : list) {
    edit.index += first_ - old_first;
    if (edit.index < from) continue;  // removed twice
    runs.push_back({from, edit.index - from, shift});
    const bool removes = edit.row == LaneEdits::removal;
    from = edit.index + (removes ? 1 : 0);
    edit.index = moved(edit.index, shift);
    shift += removes ? -1 : 1;
  }
  runs.push_back({from, end_ - from, shift});
  const std::ptrdiff_t still =
      std::max_element(runs.begin(), runs.end(), [](const auto& a, const auto& b) {
        return a.count < b.count;
      })->shift;

  const auto move = [&](const LaneEdits::Run& run) {
    for (int c = 0; c < columns_ && run.count > 0; ++c) {
      Word* source = column(c) + run.from;
      std::memmove(source + (run.shift - still), source, run.count * sizeof(Word));
    }
  };
  for (const LaneEdits::Run& run : runs) {
    if (run.shift < still) move(run);
  }
  for (auto run = runs.rbegin(); run != runs.rend(); ++run) {
    if (run->shift > still) move(*run);
  }
  for (const Edit& edit : list) {
    if (edit.row == LaneEdits::removal) continue;
    write_row(moved(edit.index, -still),
              std::span(edits.rows_).subspan(edit.row, static_cast<std::size_t>(columns_)));
  }
  keep(moved(first_, -still), moved(end_, shift - still));
  list.clear();
  edits.rows_.clear();
}

}  // namespace kilopost
