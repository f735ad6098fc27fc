// The order in which a scenario's parts are read, and the checks that span several.
#include <fmt/format.h>

#include <algorithm>

#include "actions/change_reader.hpp"
#include "actions/orders.hpp"
#include "kilopost/text/characters.hpp"
#include "parts/drivers.hpp"
#include "parts/readers.hpp"

namespace kilopost::input {
namespace {

std::uint64_t read_seed(const Cursor& cursor) {
  const std::string* text = cursor.scalar();
  if (text == nullptr) return 0;
  const std::optional<std::uint64_t> seed = parse_unsigned(*text);
  if (!seed) cursor.fail(quote(*text) + " is not a whole number from 0 to 2^64 - 1");
  cursor.node().text = std::to_string(seed.value_or(0));
  return seed.value_or(0);
}

void read_time(const Cursor& cursor) {
  Time& time = cursor.scenario().time;
  time.step = NAN;
  time.duration = never;
  if (!cursor.open()) return;
  const Cursor step = cursor["step"].by_default(cursor.reading().is_cellular() ? "1 s" : "0.1 s");
  time.step = step.number();
  if (time.step > 2 && cursor.reading().family == Family::continuous) {
    step.fail("continuous models need a step of at most 2 s");
    time.step = NAN;
  }
  time.duration = cursor["duration"].steps();
  time.warmup = cursor["warmup"].steps();
  if (time.duration == 0) {
    cursor["duration"].fail("a run needs at least one step");
  } else if (time.warmup != never && time.warmup >= time.duration) {
    cursor["warmup"].fail("it must be shorter than `duration`, which includes it");
  }
  const Quantity start = cursor["start"].quantity();
  time.clock_start = std::isnan(start.value) ? 0 : start.value;
  if (start.is_bare && start.value > 0 && start.value <= 2400) {
    cursor["start"].fail("write a clock time with a colon, as in 6:30, or give its unit");
  }
}

/// What forces vehicles to change lane; empty if nothing does.
std::string why_lanes_change(const Road& road, const LaneMap& lane_map) {
  if (!lane_map.merge_lanes.all().empty()) {
    return "the merge at " + lane_map.merge_lanes.all()[0].cursor.mention();
  }
  if (const LaneMap::Change* drop = lane_map.first_lane_drop()) {
    return "the lane drop of " + drop->section.mention();
  }
  if (road.off_ramps.empty() || lane_map.most_lanes() == 1) return {};
  return "the exit at road.off_ramps." + road.off_ramps[0].name;
}

void check_classes_can_change_lane(const Cursor& classes, const LaneMap& lane_map) {
  const std::string need = why_lanes_change(classes.scenario().road, lane_map);
  if (need.empty()) return;
  for (const VehicleClass& each : classes.scenario().classes) {
    const auto is_positive = [](const Curve::Point& point) { return point.value > 0; };
    if (std::none_of(each.share.points.begin(), each.share.points.end(), is_positive)) continue;
    const Node& node = *classes.node().find(each.name);
    const std::vector<Node>& variants = node.find("variants")->items;
    const auto lacks_it = [](const Node& holder) {
      const Node* model = holder.find("lane_change");
      return model != nullptr && model->is_null();
    };
    if (variants.empty() ? lacks_it(node)
                         : std::any_of(variants.begin(), variants.end(), lacks_it)) {
      classes.reading().errors.add(
          node.place, "classes." + each.name,
          fmt::format("without a `lane_change` model its vehicles keep their lane, and {} needs "
                      "them to change",
                      need));
    }
  }
}

void read_outflow(const Cursor& outflow, const LaneMap& lane_map) {
  Scenario& scenario = outflow.scenario();
  if (!outflow.open()) return;
  if (scenario.road.is_ring()) outflow.fail("a ring has no end; give an exit a `capacity`");
  const int lanes = lane_map.lanes_at(scenario.road.end() - 1e-3);
  scenario.outflow = {read_over_time(outflow["capacity"], lanes), {}};
  if (outflow.has("speed")) scenario.outflow->speed = read_over_time(outflow["speed"]);
}

void read_traffic(const Cursor& root, const LaneMap& lane_map) {
  Scenario& scenario = root.scenario();
  read_initial(root["initial"], lane_map);
  scenario.even_shares = root["shares"].is("even");
  if (scenario.even_shares && scenario.road.is_ring()) {
    root["shares"].fail("on a ring a vehicle would make the same choice at every lap");
  }
  if (root.has("outflow")) read_outflow(root["outflow"], lane_map);
  if (!root.has("inflow")) return;
  scenario.inflow = read_inflow(root["inflow"], lane_map.lanes_at(scenario.road.start));
  if (scenario.road.is_ring()) {
    root["inflow"].fail("a ring has no entry; use `initial` or road.on_ramps");
  }
}

void read_road_and_classes(const Cursor& root) {
  Scenario& scenario = root.scenario();
  const Cursor road = root["road"];
  if (!road.open()) {
    scenario.road.start = scenario.road.length = NAN;
    scenario.road.lanes = max_lanes;
    if (root.reading().is_cellular()) scenario.road.cell = NAN;
    read_classes(root["classes"]);
    return read_traffic(root, LaneMap(scenario.road, {}));
  }
  read_road(road);
  LaneMap lane_map = read_sections(road["sections"]);
  read_closures(road["closures"], lane_map);
  read_ramps(road, lane_map);
  read_classes(root["classes"]);
  read_restrictions(road["restrictions"], lane_map);
  check_classes_can_change_lane(root["classes"], lane_map);
  if (const double longest = longest_vehicle(scenario); scenario.road.length < longest) {
    road["length"].fail("it is shorter than the longest vehicle, " +
                        show(longest, Dimension::length));
  }
  read_traffic(root, lane_map);
}

}  // namespace

bool read_format(const Cursor& root) {
  const std::int64_t format = root["format"].whole();
  if (format > 1) {
    root["format"].fail(fmt::format("this Kilopost reads format 1; {} needs a newer one", format));
  }
  return format == 1;
}

Scenario read_scenario(Node& tree, FileStore& files, Errors& errors) {
  Reading reading = {errors, files};
  const Cursor root(tree, scenario_keys(), "", reading);
  if (!root.open() || !read_format(root)) return {};
  take_drivers(root);
  reading.family = find_family(root["classes"].node(), errors);
  reading.scenario.seed = read_seed(root["seed"]);
  read_time(root["time"]);
  read_road_and_classes(root);
  read_detectors(root["detectors"]);
  read_output(root["output"]);
  if (const Cursor safety = root["safety"]; safety.open()) {
    reading.scenario.safety = {safety["time_to_collision"].number(),
                               safety["hard_braking"].number()};
  }
  if (errors.count() == 0) {
    if (reading.scenario.output.energy) give_powertrains(root["classes"]);
    read_changes(root);
    read_orders(root["orders"]);
  }
  return std::move(reading.scenario);
}

}  // namespace kilopost::input
