// Entries, their meters, and exits.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "parts/readers.hpp"

namespace kilopost::input {
namespace {

Meter read_meter(const Cursor& cursor, const OnRamp& ramp) {
  Meter meter;
  if (!cursor.open()) return meter;
  meter.setback = cursor["setback"].number();
  if (cursor.has("storage")) meter.storage = cursor["storage"].number();
  meter.alinea = cursor["model"].is("alinea");
  if (!meter.alinea) {
    cursor.forbid({"at", "target_occupancy", "gain", "period", "min_rate", "max_rate"},
                  "this key needs `model: alinea`");
    meter.rate = cursor["rate"].number();
    return meter;
  }
  cursor.forbid({"rate"}, "ALINEA sets the rate itself, from `min_rate` to `max_rate`");
  constexpr double reach = 1000;
  const Road& road = cursor.scenario().road;
  const double usual = std::min({ramp.at + ramp.merge_length + 100, ramp.at + reach, road.end()});
  if (cursor.has("at") || !std::isnan(usual)) {
    meter.at = cursor["at"].by_default(exact_text(usual, Dimension::length)).position();
    if (std::abs(meter.at - ramp.at) > reach + 1e-6) {
      cursor["at"].fail("it must be within 1 km of the ramp, at " + kilopost_text(ramp.at));
    }
    if (road.is_ring() && meter.at == road.end()) meter.at = road.start;
  }
  meter.target_occupancy = cursor["target_occupancy"].number();
  meter.gain = 100 * cursor["gain"].number();
  meter.period = cursor["period"].steps();
  meter.min_rate = cursor["min_rate"].number();
  meter.rate = meter.max_rate = cursor["max_rate"].number();
  if (meter.min_rate > meter.max_rate) cursor["min_rate"].fail("it is above `max_rate`");
  return meter;
}

/// Ramps name the origins and exits of trips, so no two may share a name.
class RampNames {
 public:
  std::string read(const Cursor& ramp) {
    std::string name = ramp["name"].name();
    if (name == "start" || name == "end" || name == "initial") {
      ramp["name"].fail(
          "`start`, `end` and `initial` are kept for the road's own origins and exit");
    }
    const auto [first, is_new] = seen_.emplace(name, ramp);
    if (!is_new && !name.empty()) ramp.fail("its name is also that of " + first->second.mention());
    return name;
  }

 private:
  std::map<std::string, Cursor> seen_;
};

template <class Ramp>
void sort_by_position(std::vector<Ramp>& ramps) {
  std::stable_sort(ramps.begin(), ramps.end(),
                   [](const Ramp& a, const Ramp& b) { return a.at < b.at; });
}

/// By default the slow side, unless lanes begin (`sign` 1) or end (-1) there on the fast side
/// alone.
Section::Side read_side(const Cursor& ramp, double at, int sign, const LaneMap& lane_map) {
  using enum Section::Side;
  const bool only_fast =
      sign * lane_map.lanes_gained(at, fast) > 0 && sign * lane_map.lanes_gained(at, slow) <= 0;
  return ramp["side"].by_default(only_fast ? "fast" : "slow").choice<Section::Side>();
}

void check_clear_of_shoulders(const WrittenStretch& ramp, const LaneMap& lane_map) {
  for (const WrittenStretch& shoulder : lane_map.shoulders) {
    if (ramp.from < shoulder.to && shoulder.from < ramp.to &&
        ramp.cursor["side"].choice() == shoulder.cursor["side"].choice()) {
      ramp.cursor.fail(fmt::format(
          "it would be cut off while the lanes of {} are closed; end that section short of it",
          shoulder.cursor.mention()));
    }
  }
}

/// One beside a merge lane, or else those that a section adds there.
int lanes_of_ramp(const Cursor& cursor, const OnRamp& ramp, const LaneMap& lane_map) {
  constexpr double shortest_merge = 10;
  if (ramp.merge_length > 0 && ramp.merge_length < shortest_merge) {
    cursor["merge_length"].fail("it must be 10 m or more, or 0 m where the ramp adds lanes");
  }
  if (ramp.merge_length != 0 || std::isnan(ramp.at)) return 1;
  if (const int added = lane_map.lanes_gained(ramp.at, ramp.side); added > 0) return added;
  cursor["merge_length"].fail(
      "with 0 m the ramp is the lanes that a section adds on its side, and none begin at " +
      kilopost_text(ramp.at));
  return 1;
}

DisjointStretches read_on_ramps(const Cursor& list, const LaneMap& lane_map, RampNames& names) {
  Road& road = list.scenario().road;
  std::vector<WrittenStretch> merge_lanes;
  std::map<double, Cursor> adding_lanes;
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    OnRamp ramp;
    ramp.name = names.read(cursor);
    ramp.at = cursor["at"].position();
    ramp.merge_length = cursor["merge_length"].number();
    ramp.side = read_side(cursor, ramp.at, ramp.merge_length == 0 ? 1 : 0, lane_map);
    ramp.inflow = read_inflow(cursor["inflow"], lanes_of_ramp(cursor, ramp, lane_map));
    if (cursor.has("meter")) ramp.meter = read_meter(cursor["meter"], ramp);
    if (ramp.meter && ramp.meter->storage && ramp.inflow.rule == Inflow::Rule::gap) {
      cursor["meter"]["storage"].fail("under the gap rule there is no queue to measure");
    }
    const double end = ramp.at + ramp.merge_length;
    if (std::isnan(end)) continue;
    if (end > road.end()) {
      cursor.fail(fmt::format("its merge lane reaches {}, past the end that road.length sets, {}",
                              kilopost_text(end), kilopost_text(road.end())));
    }
    lane_map.check_lanes_stay({ramp.at, end, cursor}, "its merge lane");
    check_clear_of_shoulders({ramp.at, std::max(end, ramp.at + 1e-3), cursor}, lane_map);
    if (ramp.merge_length > 0) {
      merge_lanes.push_back({ramp.at, end, cursor});
    } else if (const auto [first, is_new] = adding_lanes.emplace(ramp.at, cursor); !is_new) {
      cursor.fail("its lanes are already those of " + first->second.mention());
    }
    road.on_ramps.push_back(std::move(ramp));
  }
  sort_by_position(road.on_ramps);
  return {std::move(merge_lanes), "merge lanes"};
}

int read_exit_lanes(const Cursor& cursor, double at, const LaneMap& lane_map) {
  const double lanes = cursor.number();
  if (std::isnan(lanes) || std::isnan(at)) return 1;
  const double before = at - 1e-3;
  if (lanes <= lane_map.lanes_at(before)) return static_cast<int>(lanes);
  cursor.fail("the road has fewer before the exit, where " + lane_map.why_lanes_at(before));
  return 1;
}

void read_off_ramps(const Cursor& list, const LaneMap& lane_map, RampNames& names) {
  Road& road = list.scenario().road;
  std::map<double, Cursor> taken;
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    OffRamp ramp = {names.read(cursor), cursor["at"].position(), read_over_time(cursor["share"])};
    ramp.side = read_side(cursor, ramp.at, -1, lane_map);
    if (cursor.has("lanes")) ramp.lanes = read_exit_lanes(cursor["lanes"], ramp.at, lane_map);
    if (cursor.has("capacity")) {
      const int lanes = std::max(ramp.lanes, -lane_map.lanes_gained(ramp.at, ramp.side));
      ramp.capacity = read_over_time(cursor["capacity"], lanes);
      ramp.storage = cursor["storage"].number();
    } else {
      cursor.forbid({"storage"}, "without a `capacity` the ramp has no queue");
    }
    if (std::isnan(ramp.at)) continue;
    check_clear_of_shoulders({ramp.at - 1e-3, ramp.at, cursor}, lane_map);
    const WrittenStretch* merge_lane = lane_map.merge_lanes.holding(ramp.at);
    const auto [first, is_new] = taken.emplace(ramp.at, cursor);
    if (ramp.at == road.start || ramp.at == road.end()) {
      cursor["at"].fail("an exit must lie between the road's start and its end");
    } else if (merge_lane != nullptr && merge_lane->from < ramp.at &&
               merge_lane->cursor["side"].choice<Section::Side>() == ramp.side) {
      cursor.fail("it lies inside the merge lane of " + merge_lane->cursor.mention());
    } else if (!is_new) {
      cursor.fail("it is at the same place as " + first->second.mention());
    }
    road.off_ramps.push_back(std::move(ramp));
  }
  sort_by_position(road.off_ramps);
}

}  // namespace

void read_ramps(const Cursor& road, LaneMap& lane_map) {
  RampNames names;
  lane_map.merge_lanes = read_on_ramps(road["on_ramps"], lane_map, names);
  read_off_ramps(road["off_ramps"], lane_map, names);
}

}  // namespace kilopost::input
