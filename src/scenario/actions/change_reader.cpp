#include "actions/change_reader.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "keys/overrides.hpp"
#include "kilopost/scenario/actions.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/readers.hpp"
#include "parts/steps.hpp"

namespace kilopost::input {
namespace {

constexpr std::array<std::string_view, 7> changeable = {
    "road.speed_limit", "road.sections",  "road.closures", "road.restrictions",
    "road.on_ramps",    "road.off_ramps", "inflow"};

bool is_changeable(const std::string& path) {
  return std::ranges::any_of(changeable, [&](std::string_view key) {
    return same_but_for_case(path.substr(0, key.size()), key) &&
           (path.size() == key.size() || path[key.size()] == '.');
  });
}

bool names_file(const Node& value) {
  return value.key == "file" || value.key.ends_with(".file") ||
         std::ranges::any_of(value.items, names_file);
}

/// Leaves the ramps that differ from their like in the earlier list. False if their number does.
bool keep_changed(Node& ramps, const Node& before) {
  if (ramps.items.size() != before.items.size()) return false;
  for (std::size_t index = before.items.size(); index-- > 0;) {
    if (!same_content(ramps.items[index], before.items[index])) continue;
    ramps.items.erase(ramps.items.begin() + static_cast<std::ptrdiff_t>(index));
  }
  return true;
}

auto lanes_of(const Road& road) {
  std::vector<std::tuple<double, double, int, Section::Side, bool>> lanes;
  for (const Section& each : road.sections) {
    if (each.lanes)
      lanes.emplace_back(each.from, each.to, *each.lanes, each.side, each.is_shoulder);
  }
  return lanes;
}

auto fixed_part(const Inflow& inflow) {
  return std::tuple(inflow.rule, inflow.arrivals, inflow.lane, inflow.min_gap, inflow.min_speed);
}
auto fixed_part(const OnRamp& ramp) {
  return std::tuple(ramp.name, ramp.at, ramp.merge_length, ramp.side, fixed_part(ramp.inflow));
}
auto fixed_part(const OffRamp& ramp) {
  return std::tuple(ramp.name, ramp.at, ramp.side, ramp.lanes, ramp.capacity.has_value());
}

template <class Ramp>
bool are_among(const std::vector<Ramp>& changed, const std::vector<Ramp>& all) {
  return std::ranges::all_of(changed, [&](const Ramp& ramp) {
    const auto found = std::ranges::find(all, ramp.name, &Ramp::name);
    return found != all.end() && fixed_part(*found) == fixed_part(ramp);
  });
}

template <class Sign>
void drop_common(std::vector<Sign>& one, std::vector<Sign>& other) {
  std::erase_if(one, [&](const Sign& sign) {
    const auto twin = std::ranges::find(other, sign);
    if (twin == other.end()) return false;
    other.erase(twin);
    return true;
  });
}

/// Puts `next` in the place of `inflow`, and empties its flow if that is the same.
void take_inflow(Inflow& next, Inflow& inflow) {
  if (std::exchange(inflow, next).flow == next.flow) next.flow.points.clear();
}

void read_changeable(Node& document, bool with_inflow, Reading& reading) {
  const Cursor road(*document.find("road"), *scenario_keys().find("road"), "road", reading);
  Scenario& scenario = reading.scenario;
  if (road.has("speed_limit")) scenario.road.speed_limit = road["speed_limit"].number();
  LaneMap lane_map = read_sections(road["sections"]);
  read_closures(road["closures"], lane_map);
  read_ramps(road, lane_map);
  read_restrictions(road["restrictions"], lane_map);
  if (!with_inflow) return;
  const Cursor inflow(*document.find("inflow"), *scenario_keys().find("inflow"), "inflow", reading);
  if (inflow) scenario.inflow = read_inflow(inflow, lane_map.lanes_at(scenario.road.start));
}

}  // namespace

ChangeReader::ChangeReader(const Node& root, const Scenario& scenario)
    : document_(Node::empty(Node::Kind::map)), road_(scenario.road), inflow_(scenario.inflow) {
  Node& road = document_.put("road", *root.find("road"));
  road.find("grade")->items.clear();
  document_.put("inflow", *root.find("inflow"));
  road_.grade = {};
  bare_.time = scenario.time;
  bare_.road = road_;
  bare_.road.speed_limit.reset();
  bare_.road.sections.clear();
  bare_.road.closures.clear();
  bare_.road.restrictions.clear();
  bare_.road.on_ramps.clear();
  bare_.road.off_ramps.clear();
  for (const VehicleClass& each : scenario.classes) bare_.classes.emplace_back().name = each.name;
}

std::optional<Change> ChangeReader::read(Step at, const Node& value, FileStore& files,
                                         Errors& errors) {
  const auto refuse = [&](const std::string& cause) {
    errors.add(value.place, value.key, cause);
    return std::nullopt;
  };
  if (!is_changeable(value.key)) {
    return refuse("during a run only these can change: " + joined(changeable));
  }
  if (road_.is_cellular() && !same_but_for_case(value.key.substr(0, 6), "inflow")) {
    return refuse("a cellular road does not support this key");
  }
  if (names_file(value)) return refuse("a change holds its values, and cannot name a file");
  const std::size_t earlier_errors = errors.count();
  Node document = document_;
  apply_override(document, scenario_keys(), value, errors);

  Node trial = document;  // reading fills defaults in
  for (const char* ramps : {"on_ramps", "off_ramps"}) {
    if (!keep_changed(*trial.find("road")->find(ramps), *document_.find("road")->find(ramps))) {
      return refuse("ramps cannot come or go during a run; set a flow or a share to 0");
    }
  }
  const bool new_inflow = !same_content(*document.find("inflow"), *document_.find("inflow"));
  Reading reading = {errors, files, bare_,
                     road_.is_cellular() ? Family::cellular : Family::continuous, true};
  read_changeable(trial, new_inflow, reading);
  if (errors.count() > earlier_errors) return std::nullopt;

  Road& road = reading.scenario.road;
  std::optional<Inflow>& inflow = reading.scenario.inflow;
  if (lanes_of(road) != lanes_of(road_)) {
    return refuse("lanes cannot come or go during a run; use road.closures, or `open`");
  }
  if (!are_among(road.on_ramps, road_.on_ramps) || !are_among(road.off_ramps, road_.off_ramps) ||
      (new_inflow && !(inflow && inflow_ && fixed_part(*inflow) == fixed_part(*inflow_)))) {
    return refuse(
        "during a run an entry can change only its flow, speed and meter, and an exit its share "
        "and the capacity and storage that it has");
  }

  Change change{at,     signs_from(road_, at),    signs_from(road, at),
                inflow, std::move(road.on_ramps), std::move(road.off_ramps)};
  drop_common(change.lifted.sections, change.imposed.sections);
  drop_common(change.lifted.closures, change.imposed.closures);
  drop_common(change.lifted.restrictions, change.imposed.restrictions);
  if (change.inflow && inflow_) take_inflow(*change.inflow, *inflow_);
  for (OnRamp& ramp : change.on_ramps) {
    take_inflow(ramp.inflow, std::ranges::find(road_.on_ramps, ramp.name, &OnRamp::name)->inflow);
  }
  road.on_ramps = std::move(road_.on_ramps);
  road.off_ramps = std::move(road_.off_ramps);
  road_ = std::move(road);
  document_ = std::move(document);
  return change;
}

void read_changes(const Cursor& root) {
  const std::vector<Cursor> items = root["changes"].items();
  if (items.empty()) return;
  Reading& reading = root.reading();
  const Time& time = reading.scenario.time;
  std::vector<Change>& changes = reading.scenario.actions.changes;
  ChangeReader reader(root.node(), reading.scenario);
  for (const Cursor& item : items) {
    if (!item.open()) continue;
    const double seconds = since_start(item["at"].quantity(), time);
    const Step at = first_step_from(seconds, time);
    if (!std::isnan(seconds) && !changes.empty() && at < changes.back().at) {
      item["at"].fail("it goes back; put the changes in order");
    }
    const Cursor set = item["set"];
    if (!set.node().is_map() || set.node().items.empty()) {
      set.fail("expected dotted keys with their values, such as {inflow.flow: 900 veh/h}");
      continue;
    }
    for (const Node& value : set.node().items) {
      if (auto change = reader.read(at, value, reading.files, reading.errors)) {
        changes.push_back(std::move(*change));
      }
    }
  }
}

}  // namespace kilopost::input
