// Of the closures or limits of a stretch, the few that are in force, however many come and go.
#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "kilopost/road/geometry.hpp"

namespace kilopost {

/// An item has a `window`.
template <class Item>
class Timetable {
 public:
  Timetable() = default;
  explicit Timetable(std::vector<Item> items) : items_(std::move(items)) {
    for (std::size_t i = 0; i < items_.size(); ++i) {
      waiting_.emplace_back(items_[i].window.begin, i);
    }
    std::sort(waiting_.rbegin(), waiting_.rend());
  }

  /// Steps never go back.
  void advance_to(Step step) {
    const auto known = std::ssize(admitted_);
    for (; !waiting_.empty() && waiting_.back().first <= step + 1; waiting_.pop_back()) {
      admitted_.push_back(waiting_.back().second);
    }
    std::sort(admitted_.begin() + known, admitted_.end());
    std::inplace_merge(admitted_.begin(), admitted_.begin() + known, admitted_.end());
    std::erase_if(admitted_, [&](std::size_t i) { return items_[i].window.end < step; });

    next_switch_ = waiting_.empty() ? never : waiting_.back().first - 1;
    current_.clear();
    for (const std::size_t i : admitted_) {
      const Window window = current_.emplace_back(items_[i]).window;
      if (window.begin > step) next_switch_ = step + 1;
      if (window.end > step && window.end != never) {
        next_switch_ = std::min(next_switch_, std::max(window.end - 1, step + 1));
      }
    }
  }

  /// In their first order: all that are in force from the last step to the next, and perhaps more.
  [[nodiscard]] std::span<const Item> current() const { return current_; }
  /// When to advance again: at each begin and end, and a step before, since drivers heed the next.
  [[nodiscard]] Step next_switch() const { return next_switch_; }

 private:
  std::vector<Item> items_;
  std::vector<std::pair<Step, std::size_t>> waiting_;  // begins with indices, the earliest last
  std::vector<std::size_t> admitted_;
  std::vector<Item> current_;
  Step next_switch_ = never;
};

}  // namespace kilopost
