#include "entries/arrivals.hpp"

#include <algorithm>
#include <numbers>

#include "kilopost/models/random.hpp"

namespace kilopost {

Stream::Stream(const Scenario& scenario, const Inflow& of, int lane, int lanes)
    : inflow(&of),
      seed_(scenario.seed),
      even_shares_(scenario.even_shares),
      lane_(lane),
      lanes_(lanes) {
  const double share = of.lane == Inflow::Lane::each ? 1.0 / lanes : 1.0;
  flow_.push_back({0, share * of.flow(0)});
  demand_.push_back(0);
  for (const Curve::Point& point : of.flow.points) {
    if (point.at <= 0) continue;
    const Curve::Point last = flow_.back();
    flow_.push_back({point.at, share * point.value});
    demand_.push_back(demand_.back() +
                      (last.value + flow_.back().value) / 2 * (point.at - last.at));
  }
}

/// Inverts the integral of the flow, which is quadratic between two points.
double Stream::time_of(double demand) const {
  // The margin keeps rounding from adding a vehicle at the instant when a flow stops.
  const auto next = static_cast<std::size_t>(
      std::upper_bound(demand_.begin(), demand_.end(), demand + 1e-6) - demand_.begin());
  const Curve::Point& from = flow_[next - 1];
  const double rest = std::max(demand - demand_[next - 1], 0.0);
  if (next == flow_.size()) return from.value > 0 ? from.at + rest / from.value : infinity;
  if (rest == 0) return from.at;
  const double slope = (flow_[next].value - from.value) / (flow_[next].at - from.at);
  return from.at + 2 * rest / (from.value + sqrt(max(square(from.value) + 2 * slope * rest, 0.0)));
}

std::size_t Stream::draw_class(const Fleet& fleet, Word id, double seconds) const {
  constexpr Purpose purpose = Purpose::vehicle_class;
  const double drawn = even_shares_
                           ? even_fraction(seed_, purpose, id, 0, id_step, std::numbers::phi)
                           : random_fraction(seed_, purpose, id, 0);
  return fleet.draw_class(drawn, seconds, lane_ + 1, lanes_);
}

Arrival Stream::after(Arrival last) const {
  const bool shared = inflow->lane == Inflow::Lane::random;
  // The low bits have room for eight lanes of each entry.
  const Word lane = shared ? 0 : lane_;
  const Word key = (ramp + 1) * 8 + lane % 8 + shift_left<40>(lane / 8);
  Arrival next = last;
  bool ours = false;
  while (!ours) {
    if (inflow->arrivals == Inflow::Arrivals::poisson) {
      next.demand -= portable_log(random_fraction(seed_, Purpose::arrival, key, next.draws));
    } else {
      // Lanes with streams of their own take turns.
      next.demand = static_cast<double>(next.draws) + (shared ? 0.0 : double(lane_) / lanes_);
    }
    ours = !shared || static_cast<int>(lanes_ * random_fraction(seed_, Purpose::entry_lane, key,
                                                                next.draws)) == lane_;
    ++next.draws;
  }
  ++next.number;
  next.seconds = time_of(next.demand);
  return next;
}

std::vector<Stream> streams_of(const Scenario& scenario, const Geometry& geometry) {
  std::vector<Stream> streams;
  if (scenario.inflow) {
    const Stretch& start = geometry.stretches.front();
    for (int lane = 0; lane < start.lanes; ++lane) {
      Stream& stream = streams.emplace_back(scenario, *scenario.inflow, lane, start.lanes);
      stream.at = geometry.extent.from;
      stream.track = start.slowest + lane;
    }
  }
  for (std::size_t index = 0; const OnRamp& ramp : scenario.road.on_ramps) {
    const Stretch& entry = geometry.entries[index];
    for (int lane = 0; lane < entry.lanes; ++lane) {
      Stream& stream = streams.emplace_back(scenario, ramp.inflow, lane, entry.lanes);
      stream.meter = ramp.meter ? &*ramp.meter : nullptr;
      stream.at = entry.from;
      stream.track = entry.slowest + lane;
      stream.ramp = static_cast<std::int64_t>(index);
    }
    ++index;
  }
  Word first_id = scenario.initial.count;
  for (const PlacedVehicle& vehicle : scenario.initial.listed) {
    first_id = std::max(first_id, vehicle.id + 1);
  }
  for (Stream& stream : streams) {
    stream.first_id = first_id++;
    stream.id_step = static_cast<Word>(streams.size());
  }
  return streams;
}

}  // namespace kilopost
