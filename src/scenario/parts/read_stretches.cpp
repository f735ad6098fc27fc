// Sections, closures and restrictions: what holds along a stretch of the road.
#include <fmt/format.h>

#include <algorithm>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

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

/// False if they cannot be used.
bool read_lanes_of_section(const Cursor& cursor, Section& section) {
  if (!cursor.has("lanes")) {
    cursor.forbid({"side"}, "it says where lanes end or begin, and the section has no `lanes`");
    cursor.forbid({"open"}, "it says when added lanes are open, and the section has no `lanes`");
    return true;
  }
  const double lanes = cursor["lanes"].number();
  section.side = cursor["side"].choice<Section::Side>();
  if (!std::isnan(lanes)) section.lanes = static_cast<int>(lanes);
  return !std::isnan(lanes);
}

void read_way_of_driving(const Cursor& cursor, Section& section) {
  bool any = false;
  const auto has = [&](std::string_view key) {
    any = any || cursor.has(key);
    return cursor.has(key);
  };
  if (has("speed_limit")) section.speed_limit = cursor["speed_limit"].number();
  if (cursor.has("compliance")) section.compliance = cursor["compliance"].number();
  if (has("speed_factor")) section.speed_factor = cursor["speed_factor"].number();
  if (has("time_gap_factor")) section.time_gap_factor = cursor["time_gap_factor"].number();
  if (has("lane_changes")) section.lane_changes = cursor["lane_changes"].flag();
  if (cursor.reading().during_run) return;  // a limit that is lifted leaves its section empty
  if (!cursor.has("speed_limit")) cursor.forbid({"compliance"}, "the section has no `speed_limit`");
  if (any) return;
  cursor.forbid({"begin", "end"},
                "`lanes` has no times; open added lanes with `open`, or use road.closures");
  if (!cursor.has("lanes")) {
    cursor.fail("a section needs `lanes`, `speed_limit`, a factor or `lane_changes`");
  }
}

/// A hard shoulder is closed whenever it is not open.
void close_shoulder(const Cursor& open, const Section& section) {
  Road& road = open.scenario().road;
  const int added = section.lanes.value_or(0) - road.lanes;
  if (added < 1) {
    return open.fail(fmt::format("the section adds no lane to the road's {}", road.lanes));
  }
  std::vector<ActiveSteps> times;
  if (open.node().is_scalar()) {
    if (open.flag()) times.emplace_back();
  } else {
    for (const Cursor& item : open.items()) {
      if (item.open()) times.push_back(read_active_steps(item));
    }
  }
  std::ranges::sort(times, {}, &ActiveSteps::begin);
  times.push_back({never, never});
  Closure closure{{}, section.from, section.to};
  for (int lane = 1; lane <= added; ++lane) {
    closure.lanes.push_back(section.side == Section::Side::slow ? lane : road.lanes + lane);
  }
  for (const ActiveSteps time : times) {
    closure.end = time.begin;
    if (closure.begin < closure.end) road.closures.push_back(closure);
    closure.begin = std::max(closure.begin, time.end);
  }
}

/// False if the stretch cannot be used.
bool read_lanes_along(const Cursor& cursor, const LaneMap& lane_map, Closure& stretch) {
  const bool is_usable = read_timed_stretch(cursor, stretch);
  const Cursor lanes = cursor["lanes"];
  if (lanes.node().is_list() && lanes.node().items.empty()) lanes.fail("the list has no lanes");
  for (const Cursor& item : lanes.items()) {
    const double number = item.number();
    if (std::isnan(number)) continue;
    const int lane = static_cast<int>(number);
    if (is_usable && lane > lane_map.lanes_at(stretch.from)) {
      lanes.fail(fmt::format("there is no lane {} at {}, where {}", lane,
                             kilopost_text(stretch.from), lane_map.why_lanes_at(stretch.from)));
    } else if (std::count(stretch.lanes.begin(), stretch.lanes.end(), lane) > 0) {
      lanes.fail(fmt::format("lane {} is listed twice", lane));
    } else {
      stretch.lanes.push_back(lane);
    }
  }
  return is_usable;
}

/// For each class, whether the list names it.
std::vector<bool> read_class_list(const Cursor& list) {
  std::vector<std::string_view> names;
  for (const VehicleClass& each : list.scenario().classes) names.emplace_back(each.name);
  std::vector<bool> listed(names.size());
  for (const Cursor& item : list.items()) {
    const std::string name = item.name();
    if (const auto found = std::ranges::find(names, name); found != names.end()) {
      listed[static_cast<std::size_t>(found - names.begin())] = true;
    } else if (!name.empty()) {
      list.fail(fmt::format("there is no class {}{}", quote(name), suggestion(name, names)));
    }
  }
  return listed;
}

}  // namespace

LaneMap read_sections(const Cursor& list) {
  Road& road = list.scenario().road;
  std::vector<Cursor> cursors;
  std::vector<WrittenStretch> shoulders;
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    Section section;
    const bool has_place = read_timed_stretch(cursor, section);
    const bool has_lanes = read_lanes_of_section(cursor, section);
    read_way_of_driving(cursor, section);
    if (!has_place || !has_lanes) continue;
    if (section.lanes && cursor.has("open")) {
      section.is_shoulder = true;
      close_shoulder(cursor["open"], section);
      shoulders.push_back({section.from, section.to, cursor});
    }
    road.sections.push_back(section);
    cursors.push_back(cursor);
  }
  LaneMap lane_map(road, cursors);
  lane_map.shoulders = std::move(shoulders);
  return lane_map;
}

void read_closures(const Cursor& list, const LaneMap& lane_map) {
  for (const Cursor& cursor : list.items()) {
    Closure closure;
    if (!cursor.open() || !read_lanes_along(cursor, lane_map, closure)) continue;
    lane_map.check_lanes_stay({closure.from, closure.to, cursor}, "it");
    list.scenario().road.closures.push_back(std::move(closure));
  }
}

void read_restrictions(const Cursor& list, const LaneMap& lane_map) {
  for (const Cursor& cursor : list.items()) {
    if (!cursor.open()) continue;
    Restriction restriction;
    const bool is_usable = read_lanes_along(cursor, lane_map, restriction);
    if (cursor.has("barred") == cursor.has("only")) {
      cursor.fail("give either `barred` or `only`, with a list of classes");
      continue;
    }
    restriction.barred = read_class_list(cursor[cursor.has("only") ? "only" : "barred"]);
    if (cursor.has("only")) restriction.barred.flip();
    if (!is_usable) continue;
    if (std::ssize(restriction.lanes) == lane_map.lanes_at(restriction.from)) {
      cursor["lanes"].fail("these are all the lanes, and those who keep out need one");
    }
    list.scenario().road.restrictions.push_back(std::move(restriction));
  }
}

}  // namespace kilopost::input
