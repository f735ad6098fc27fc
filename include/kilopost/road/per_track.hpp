#pragma once

#include <cstddef>
#include <vector>

namespace kilopost {

/// One item for each track, from the slow side.
template <class Item>
class PerTrack {
 public:
  /// Each item is made from the arguments.
  explicit PerTrack(int tracks, const auto&... arguments) {
    for (int track = 0; track < tracks; ++track) items_.emplace_back(arguments...);
  }

  [[nodiscard]] int tracks() const { return static_cast<int>(items_.size()); }
  [[nodiscard]] bool has(int track) const { return track >= 0 && track < tracks(); }
  Item& operator[](int track) { return items_[static_cast<std::size_t>(track)]; }
  const Item& operator[](int track) const { return items_[static_cast<std::size_t>(track)]; }

  [[nodiscard]] auto begin() { return items_.begin(); }
  [[nodiscard]] auto end() { return items_.end(); }
  [[nodiscard]] auto begin() const { return items_.begin(); }
  [[nodiscard]] auto end() const { return items_.end(); }

 private:
  std::vector<Item> items_;
};

}  // namespace kilopost
