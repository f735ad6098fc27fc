// When vehicles arrive at the road's entries.
#pragma once

#include <cstdint>
#include <vector>

#include "kilopost/measure/records.hpp"
#include "kilopost/road/fleet.hpp"
#include "kilopost/traffic/entry_queue.hpp"

namespace kilopost {

/// The arrivals at one lane of the road's start or of a ramp.
class Stream {
 public:
  Stream(const Scenario& scenario, const Inflow& of, int lane, int lanes);

  [[nodiscard]] Arrival after(Arrival last) const;
  /// When the integral of the flow reaches that; infinite if it never does.
  [[nodiscard]] double time_of(double demand) const;

  [[nodiscard]] bool by_gap() const { return inflow->rule == Inflow::Rule::gap; }
  /// Its place among the lanes of its entry, from 0.
  [[nodiscard]] int lane() const { return lane_; }
  /// Of its whole entry.
  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] Word id_of(const Arrival& arrival) const {
    return first_id + arrival.number * id_step;
  }
  [[nodiscard]] std::size_t draw_class(const Fleet& fleet, Word id, double seconds) const;

  const Inflow* inflow;
  const Meter* meter = nullptr;
  Ticks at = 0;
  int track = 0;
  std::int64_t ramp = road_terminus;
  // A vehicle's id comes from its stream and its number in it.
  Word first_id = 0;
  Word id_step = 1;

 private:
  std::uint64_t seed_;
  bool even_shares_;
  int lane_;
  int lanes_;
  std::vector<Curve::Point> flow_;  // from time 0 on
  std::vector<double> demand_;      // up to each of those points
};

/// By position.
std::vector<Stream> streams_of(const Scenario& scenario, const Geometry& geometry);

}  // namespace kilopost
