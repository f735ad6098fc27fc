// The order in which a scenario's parts are read, and the checks that span several.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "readers.hpp"
#include "text.hpp"

namespace kilopost::input {
namespace {

std::uint64_t read_seed(const Entry& entry) {
  const std::string* text = entry.scalar();
  if (text == nullptr) return 0;
  std::string digits = fold(*text);
  if (digits.ends_with(".0")) digits.resize(digits.size() - 2);
  const bool is_hex = digits.starts_with("0x");
  const char* last = digits.data() + digits.size();
  std::uint64_t seed = 0;
  const auto [end, error] =
      std::from_chars(digits.data() + (is_hex ? 2 : 0), last, seed, is_hex ? 16 : 10);
  if (error != std::errc{} || end != last) {
    entry.fail(quote(*text) + " is not a whole number from 0 to 2^64 - 1");
  }
  entry.node().text = std::to_string(seed);
  return seed;
}

void read_time(const Entry& entry) {
  Time& time = entry.scenario().time;
  time.step = NAN;
  time.duration = never;
  if (!entry.open()) return;
  const Entry step = entry["step"].by_default(entry.reading().is_cellular() ? "1 s" : "0.1 s");
  time.step = step.number();
  if (time.step > 2 && entry.reading().family == Family::continuous) {
    step.fail("continuous models need a step of at most 2 s");
    time.step = NAN;
  }
  time.duration = entry["duration"].steps();
  time.warmup = entry["warmup"].steps();
  if (time.duration == 0) {
    entry["duration"].fail("a run needs at least one step");
  } else if (time.warmup != never && time.warmup >= time.duration) {
    entry["warmup"].fail("it must be shorter than `duration`, which includes it");
  }
  const Quantity start = entry["start"].quantity();
  time.clock_start = std::isnan(start.value) ? 0 : start.value;
  if (start.is_bare && start.value > 0 && start.value <= 2400) {
    entry["start"].fail("write a clock time with a colon, as in 6:30, or give its unit");
  }
}

/// What forces vehicles to change lane; empty if nothing does.
std::string why_lanes_change(const Road& road, const Layout& layout) {
  if (!layout.merge_lanes.all().empty()) {
    return "the merge at " + layout.merge_lanes.all()[0].entry.mention();
  }
  if (const Layout::Change* drop = layout.first_lane_drop()) {
    return "the lane drop of " + drop->section.mention();
  }
  if (road.off_ramps.empty() || layout.most_lanes() == 1) return {};
  return "the exit at road.off_ramps." + road.off_ramps[0].name;
}

void check_classes_can_change_lane(const Entry& classes, const Layout& layout) {
  const std::string need = why_lanes_change(classes.scenario().road, layout);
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

void read_traffic(const Entry& root, const Layout& layout) {
  Scenario& scenario = root.scenario();
  read_initial(root["initial"], layout);
  if (!root.has("inflow")) return;
  scenario.inflow = read_inflow(root["inflow"], layout.lanes_at(scenario.road.start));
  if (scenario.road.is_ring()) {
    root["inflow"].fail("a ring has no entry; use `initial` or road.on_ramps");
  }
}

void read_road_and_classes(const Entry& root) {
  Scenario& scenario = root.scenario();
  const Entry road = root["road"];
  if (!road.open()) {
    scenario.road.start = scenario.road.length = NAN;
    scenario.road.lanes = max_lanes;
    if (root.reading().is_cellular()) scenario.road.cell = NAN;
    read_classes(root["classes"]);
    return read_traffic(root, Layout(scenario.road, {}));
  }
  read_road(road);
  const Layout layout = read_road_features(road);
  read_classes(root["classes"]);
  check_classes_can_change_lane(root["classes"], layout);
  if (const double longest = longest_vehicle(scenario); scenario.road.length < longest) {
    road["length"].fail("it is shorter than the longest vehicle, " +
                        show(longest, Dimension::length));
  }
  read_traffic(root, layout);
}

}  // namespace

bool looks_like_study(const Node& document) {
  const auto has = [&](std::string_view key) { return document.find(key) != nullptr; };
  return !has("road") && (has("scenario") || has("vary") || has("cases") || has("replications"));
}

bool read_format(const Entry& root) {
  const std::int64_t format = root["format"].whole();
  if (format > 1) {
    root["format"].fail(fmt::format("this Kilopost reads format 1; {} needs a newer one", format));
  }
  return format == 1;
}

Scenario read_scenario(Node& tree, FileStore& files, Errors& errors) {
  Reading reading = {errors, files};
  const Entry root(tree, scenario_keys(), "", reading);
  if (!root.open() || !read_format(root)) return {};
  reading.family = find_family(root["classes"].node(), errors);
  reading.scenario.seed = read_seed(root["seed"]);
  read_time(root["time"]);
  read_road_and_classes(root);
  read_detectors(root["detectors"]);
  read_output(root["output"]);
  if (const Entry safety = root["safety"]; safety.open()) {
    reading.scenario.safety = {safety["time_to_collision"].number(),
                               safety["hard_braking"].number()};
  }
  return std::move(reading.scenario);
}

}  // namespace kilopost::input
