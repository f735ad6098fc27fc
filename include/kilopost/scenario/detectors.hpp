// The loop detectors of a road. Those of a series are worked out when they are asked for, so that
// a rank holds only the loops of its own domain.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace kilopost {

struct Detector {
  std::string name;
  double at = 0;            // from road.start to road.end(), which only an open road includes
  std::int64_t period = 0;  // steps
  bool named = true;        // false for one of a series
  bool operator==(const Detector&) const = default;
};

/// The loops at `origin + k * every`, for k from `first` to before `end`.
struct DetectorSeries {
  double origin = 0;
  double every = 0;
  std::int64_t first = 0;
  std::int64_t end = 0;
  std::int64_t period = 0;

  [[nodiscard]] std::int64_t size() const { return end - first; }
  /// The position of its loop of this index, counted from 0.
  [[nodiscard]] double at(std::int64_t index) const {
    return origin + static_cast<double>(first + index) * every;
  }
  [[nodiscard]] Detector operator[](std::int64_t index) const;
  bool operator==(const DetectorSeries&) const = default;
};

/// `4.5kp`, to the millimetre.
std::string kilopost_name(double position);

/// The order of detectors: by position, then name.
bool precedes(const Detector& a, const Detector& b);

struct Detectors {
  /// A place on the road, as the test of whether a position lies before it.
  using Before = std::function<bool(double)>;

  std::vector<Detector> named;  // in order
  std::vector<DetectorSeries> series;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::size_t count_before(const Before& place) const;
  /// In order.
  [[nodiscard]] std::vector<Detector> between(const Before& from, const Before& to) const;
  [[nodiscard]] std::vector<Detector> all() const;
  bool operator==(const Detectors&) const = default;
};

}  // namespace kilopost
