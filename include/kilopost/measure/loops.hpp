// The open bins of the loop detectors on one stretch of road.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "kilopost/measure/records.hpp"
#include "kilopost/road/columns.hpp"
#include "kilopost/road/geometry.hpp"
#include "kilopost/road/surroundings.hpp"

namespace kilopost {

class Loops {
 public:
  /// A detector at the very end of an open road belongs to the last stretch.
  Loops(const Scenario& scenario, const Geometry& geometry, Interval own);

  /// A mark for every detector in the range; those of this stretch carry their place in it.
  void add_marks(Interval range, std::vector<Mark>& marks) const;

  void count(std::size_t place, int track, double speed);
  /// A vehicle of the given length stood over the loop for this many steps.
  void cover(std::size_t place, int track, double steps, double length);

  /// How many of the road's detectors come before these.
  [[nodiscard]] std::size_t first() const { return first_; }
  [[nodiscard]] std::size_t size() const { return detectors_.size(); }
  [[nodiscard]] const Detector& detector(std::size_t place) const { return detectors_[place]; }
  /// The sums of one detector, which are `width(geometry)` words.
  [[nodiscard]] std::span<std::int64_t> sums(std::size_t place);
  [[nodiscard]] std::span<const std::int64_t> sums(std::size_t place) const;
  static std::size_t width(const Geometry& geometry);
  static std::vector<Column> columns(const Geometry& geometry);
  static std::int64_t vehicles_in(std::span<const std::int64_t> sums);

 private:
  const Scenario* scenario_;
  const Geometry* geometry_;
  std::size_t first_;
  std::vector<Detector> detectors_;
  std::vector<std::int64_t> sums_;
};

/// The rows of one detector's bin: one for each lane, then one for all.
void append_detector_rows(const Scenario& scenario, const Geometry& geometry,
                          const Detector& detector, std::span<const std::int64_t> sums, Step begin,
                          Step end, std::vector<DetectorRow>& rows);

}  // namespace kilopost
