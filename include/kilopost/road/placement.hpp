// The initial vehicles. Any stretch of them can be worked out without the rest.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "kilopost/road/fleet.hpp"

namespace kilopost {

class Placement {
 public:
  struct Placed {
    Word id;
    std::size_t vehicle_class;
    Ticks position;
    double speed;  // m/s
  };
  /// Replaces each value by its sum over some ranks.
  using Sum = std::function<void(std::span<std::int64_t>)>;

  /// Random placement needs one pass over all vehicles, of which this rank does part `part`. The
  /// sums are over all ranks, and over the lower ones.
  Placement(const Scenario& scenario, const Geometry& geometry, const Fleet& fleet, int part,
            int parts, const Sum& sum, const Sum& sum_before);

  /// Replaces `placed` by the track's vehicles within the interval, in position order. It is quick
  /// near this rank's part of the road, and after the interval before.
  void find(int track, Interval interval, std::vector<Placed>& placed);

 private:
  void find_listed(int track, Interval interval, std::vector<Placed>& placed) const;
  [[nodiscard]] std::int64_t count_in(int lane) const;
  [[nodiscard]] Word id_of(int lane, std::int64_t index) const;
  [[nodiscard]] std::int64_t random_spacing(Word id) const;
  [[nodiscard]] Ticks position_of(int lane, std::int64_t index, std::int64_t spacings) const;
  [[nodiscard]] std::size_t class_of(Word id) const;

  const Scenario& scenario_;
  const Geometry& geometry_;
  Ticks longest_;
  Stretch lanes_;
  bool random_;
  // For each lane: the vehicle from which a search starts, the spacings before it, and all of them.
  std::vector<std::int64_t> bookmarks_;
  std::vector<std::int64_t> spacings_before_;
  std::vector<std::int64_t> all_spacings_;
  std::vector<std::int64_t> class_ends_;  // running counts
  std::array<Word, 4> shuffle_keys_;
};

}  // namespace kilopost
