#include "kilopost/output/road_json.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "kilopost/models/catalog.hpp"
#include "kilopost/output/csv.hpp"
#include "kilopost/road/geometry.hpp"
#include "kilopost/scenario/actions.hpp"

namespace kilopost {
namespace {

using Part = nlohmann::ordered_json;

double mean_length(const VehicleClass& vehicle_class) {
  const auto table = vehicle_parameters();
  const auto index = std::ranges::find(table, "length", &Parameter::name) - table.begin();
  double sum = 0;
  for (const Variant& variant : vehicle_class.variants) {
    const Distribution& length = variant.vehicle[static_cast<std::size_t>(index)];
    sum += variant.weight * (length.lowest() + length.highest()) / 2;
  }
  return sum;
}

struct RoadParts {
  const Scenario& scenario;
  Geometry geometry{scenario.road};

  [[nodiscard]] double metres(Ticks at) const {
    return to_millionths(
        geometry.scale.kilopost_m(std::clamp(at, geometry.extent.from, geometry.extent.to)));
  }
  [[nodiscard]] Part along(Interval place, const Part& own) const {
    Part part{{"from_m", metres(place.from)}, {"to_m", metres(place.to)}};
    part.update(own);
    return part;
  }
  [[nodiscard]] Part timed(Interval place, Window window, Part own) const {
    const Time& time = scenario.time;
    own["begin_s"] = to_millionths(static_cast<double>(window.begin) * time.step);
    own["end_s"] =
        to_millionths(static_cast<double>(std::min(window.end, time.duration)) * time.step);
    return along(place, own);
  }
  /// Of a list whose items each reach to the next.
  [[nodiscard]] Interval reach_of(const auto& items, std::size_t index) const {
    return {items[index].from,
            index + 1 < items.size() ? items[index + 1].from : geometry.extent.to};
  }
  [[nodiscard]] Part ramps(const auto& named, const std::vector<Stretch>& places) const {
    Part list = Part::array();
    for (std::size_t i = 0; i < places.size(); ++i) {
      list.push_back({{"name", named[i].name},
                      {"at_m", metres(places[i].from)},
                      {"track", places[i].slowest},
                      {"lanes", places[i].lanes},
                      {"side", named[i].side == Section::Side::slow ? "slow" : "fast"}});
    }
    return list;
  }
};

}  // namespace

std::string road_json(Scenario scenario) {
  for (const Change& change : std::exchange(scenario.actions.changes, {})) {
    carry_out(change, scenario);
  }
  const RoadParts parts{scenario};
  const Geometry& geometry = parts.geometry;
  Part road{{"format", 1}};
  road.update(parts.along(geometry.extent,
                          {{"keep", scenario.road.keep == Road::Keep::left ? "left" : "right"},
                           {"on_ramps", parts.ramps(scenario.road.on_ramps, geometry.entries)},
                           {"off_ramps", parts.ramps(scenario.road.off_ramps, geometry.exits)}}));
  for (const char* list : {"stretches", "merge_lanes", "closures", "limits", "grades", "classes"}) {
    road[list] = Part::array();
  }
  for (std::size_t i = 0; const Stretch& stretch : geometry.stretches) {
    road["stretches"].push_back(
        parts.along(parts.reach_of(geometry.stretches, i++),
                    {{"track", stretch.slowest}, {"lanes", stretch.lanes}}));
  }
  for (const MergeLane& lane : geometry.merge_lanes) {
    road["merge_lanes"].push_back(parts.along(lane, {{"track", lane.track}}));
  }
  for (const Obstacle& obstacle : geometry.obstacles) {
    if (obstacle.kind != Obstacle::Kind::closure) continue;
    road["closures"].push_back(
        parts.timed(obstacle.place, obstacle.window, {{"track", obstacle.track}}));
  }
  for (const SpeedLimit& limit : geometry.limits) {
    if (std::isinf(limit.speed)) continue;
    road["limits"].push_back(
        parts.timed(limit.place, limit.window, {{"speed_km_h", to_millionths(3.6 * limit.speed)}}));
  }
  for (std::size_t i = 0; const GradeSegment& segment : geometry.grades) {
    const Interval place = parts.reach_of(geometry.grades, i++);
    const double last = segment.grade + segment.slope * geometry.scale.metres(place.length());
    road["grades"].push_back(parts.along(
        place, {{"first", to_millionths(segment.grade)}, {"last", to_millionths(last)}}));
  }
  for (const VehicleClass& each : scenario.classes) {
    road["classes"].push_back({{"name", each.name}, {"length_m", mean_length(each)}});
  }
  return road.dump(1) + '\n';
}

}  // namespace kilopost
