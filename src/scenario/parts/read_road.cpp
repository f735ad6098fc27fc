// The road, what stands on it, and the traffic that enters it.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "kilopost/text/characters.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

std::string kilopost_text(double position) { return show(position, Dimension::length); }

/// False if the stretch cannot be used.
template <class Timed>
bool read_timed_stretch(const Cursor& cursor, Timed& timed) {
  if (cursor.has("name")) (void)cursor["name"].name();
  const ActiveSteps active = read_active_steps(cursor);
  timed.begin = active.begin;
  timed.end = active.end;
  timed.from = cursor["from"].position();
  timed.to = cursor["to"].position();
  if (timed.to <= timed.from) {
    cursor["to"].fail(cursor.scenario().road.is_ring()
                          ? "it must lie past `from`; across the end of a ring, write it as two"
                          : "it must lie past `from`");
  }
  return timed.to > timed.from;
}

LaneMap read_sections(const Cursor& list) {
  Road& road = list.scenario().road;
  std::vector<Cursor> cursors;
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    Section section;
    bool is_usable = read_timed_stretch(cursor, section);
    if (cursor.has("lanes")) {
      const double lanes = cursor["lanes"].number();
      is_usable = is_usable && !std::isnan(lanes);
      if (is_usable) section.lanes = static_cast<int>(lanes);
      section.side = cursor["side"].choice<Section::Side>();
    } else {
      cursor.forbid({"side"}, "it says where lanes end or begin, and the section has no `lanes`");
    }
    if (cursor.has("speed_limit")) {
      section.speed_limit = cursor["speed_limit"].number();
    } else {
      cursor.forbid({"begin", "end"},
                    "only a speed limit has times; close lanes with road.closures");
      if (!cursor.has("lanes")) cursor.fail("a section needs `lanes` or `speed_limit`");
    }
    if (!is_usable) continue;
    road.sections.push_back(section);
    cursors.push_back(cursor);
  }
  return {road, cursors};
}

void check_lanes_stay(const Cursor& cursor, std::string_view what, double from, double to,
                      const LaneMap& lane_map) {
  if (const LaneMap::Change* change = lane_map.change_within(from, to)) {
    cursor.fail(fmt::format("{} runs across {}, where {} changes the lanes", what,
                            kilopost_text(change->at), change->section.mention()));
  }
}

void read_closure(const Cursor& cursor, const LaneMap& lane_map) {
  Closure closure;
  const bool is_usable = read_timed_stretch(cursor, closure);
  const Cursor lanes = cursor["lanes"];
  if (lanes.node().is_list() && lanes.node().items.empty()) lanes.fail("the list has no lanes");
  for (const Cursor& item : lanes.items()) {
    const double number = item.number();
    if (std::isnan(number)) continue;
    const int lane = static_cast<int>(number);
    if (is_usable && lane > lane_map.lanes_at(closure.from)) {
      lanes.fail(fmt::format("there is no lane {} at {}, where {}", lane,
                             kilopost_text(closure.from), lane_map.why_lanes_at(closure.from)));
    } else if (std::count(closure.lanes.begin(), closure.lanes.end(), lane) > 0) {
      lanes.fail(fmt::format("lane {} is listed twice", lane));
    } else {
      closure.lanes.push_back(lane);
    }
  }
  if (!is_usable) return;
  check_lanes_stay(cursor, "it", closure.from, closure.to, lane_map);
  cursor.scenario().road.closures.push_back(std::move(closure));
}

Meter read_meter(const Cursor& cursor, const OnRamp& ramp) {
  Meter meter;
  if (!cursor.open()) return meter;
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

/// One beside a merge lane, or else those that a section adds there.
int lanes_of_ramp(const Cursor& cursor, const OnRamp& ramp, const LaneMap& lane_map) {
  constexpr double shortest_merge = 10;
  if (ramp.merge_length > 0 && ramp.merge_length < shortest_merge) {
    cursor["merge_length"].fail("it must be 10 m or more, or 0 m where the ramp adds lanes");
  }
  if (ramp.merge_length != 0 || std::isnan(ramp.at)) return 1;
  for (const Section::Side side : {Section::Side::slow, Section::Side::fast}) {
    if (const int added = lane_map.lanes_gained(ramp.at, side); added > 0) return added;
  }
  cursor["merge_length"].fail(
      "with 0 m the ramp is the lanes that a section adds, and none begin at " +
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
    ramp.inflow = read_inflow(cursor["inflow"], lanes_of_ramp(cursor, ramp, lane_map));
    if (cursor.has("meter")) ramp.meter = read_meter(cursor["meter"], ramp);
    const double end = ramp.at + ramp.merge_length;
    if (std::isnan(end)) continue;
    if (end > road.end()) {
      cursor.fail(fmt::format("its merge lane reaches {}, past the end that road.length sets, {}",
                              kilopost_text(end), kilopost_text(road.end())));
    }
    check_lanes_stay(cursor, "its merge lane", ramp.at, end, lane_map);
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

void read_off_ramps(const Cursor& list, const LaneMap& lane_map, RampNames& names) {
  Road& road = list.scenario().road;
  std::map<double, Cursor> taken;
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    OffRamp ramp = {names.read(cursor), cursor["at"].position(), read_over_time(cursor["share"])};
    if (std::isnan(ramp.at)) continue;
    using enum Section::Side;
    const bool only_fast_lanes_end =
        lane_map.lanes_gained(ramp.at, fast) < 0 && lane_map.lanes_gained(ramp.at, slow) >= 0;
    ramp.side =
        cursor["side"].by_default(only_fast_lanes_end ? "fast" : "slow").choice<Section::Side>();
    const WrittenStretch* merge_lane = lane_map.merge_lanes.holding(ramp.at);
    const auto [first, is_new] = taken.emplace(ramp.at, cursor);
    if (ramp.at == road.start || ramp.at == road.end()) {
      cursor["at"].fail("an exit must lie between the road's start and its end");
    } else if (merge_lane != nullptr && merge_lane->from < ramp.at) {
      cursor.fail("it lies inside the merge lane of " + merge_lane->cursor.mention());
    } else if (!is_new) {
      cursor.fail("it is at the same place as " + first->second.mention());
    }
    road.off_ramps.push_back(std::move(ramp));
  }
  sort_by_position(road.off_ramps);
}

}  // namespace

Inflow read_inflow(const Cursor& inflow, int lanes) {
  Inflow result;
  if (!inflow.open()) return result;
  result.rule = inflow["rule"].choice<Inflow::Rule>();
  if (inflow.has("speed")) result.speed = inflow["speed"].on_cells();
  if (result.rule == Inflow::Rule::flow) {
    inflow.forbid({"min_gap", "min_speed"}, "this key needs `rule: gap`");
    result.flow = read_over_time(inflow["flow"], lanes);
    result.arrivals = inflow["arrivals"].choice<Inflow::Arrivals>();
    result.lane = inflow["lane"].choice<Inflow::Lane>();
    return result;
  }
  if (inflow.reading().is_cellular()) {
    inflow["rule"].fail("a cellular road does not support the gap rule");
  }
  inflow.forbid({"flow", "arrivals", "lane"},
                "the gap rule fills every gap, so it takes no such key");
  result.min_gap = inflow["min_gap"].number();
  result.min_speed = inflow["min_speed"].number();
  return result;
}

void read_road(const Cursor& road) {
  Road& result = road.scenario().road;
  if (road.reading().is_cellular()) {
    const Cursor cell = road["cell"];
    result.cell = NAN;
    if (parse_quantity(cell.node().text, Dimension::length).basis == Basis::cells) {
      cell.fail("give the length of a cell in metres");
    } else {
      result.cell = cell.number();
    }
  }
  result.start = road["start"].number();
  result.length = road["length"].on_cells();
  const double lanes = road["lanes"].number();
  result.lanes = std::isnan(lanes) ? max_lanes : static_cast<int>(lanes);
  result.boundary = road["boundary"].choice<Road::Boundary>();
  result.keep = road["keep"].choice<Road::Keep>();
  result.look_ahead = road["look_ahead"].number();
  if (road.has("speed_limit")) result.speed_limit = road["speed_limit"].number();
  if (road.has("grade")) result.grade = read_grade(road["grade"]);
}

LaneMap read_road_features(const Cursor& road) {
  LaneMap lane_map = read_sections(road["sections"]);
  for (const Cursor& cursor : road["closures"].items()) {
    if (cursor.open()) read_closure(cursor, lane_map);
  }
  RampNames names;
  lane_map.merge_lanes = read_on_ramps(road["on_ramps"], lane_map, names);
  read_off_ramps(road["off_ramps"], lane_map, names);
  return lane_map;
}

}  // namespace kilopost::input
