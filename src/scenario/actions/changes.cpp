// Carrying out a change, and comparing the pasts of two scenarios.
#include "kilopost/scenario/actions.hpp"

namespace kilopost {
namespace {

/// Drivers choose an exit 4 km before it, by the share of the time at which they expect to be
/// there.
constexpr double exit_foresight_s = 300;

bool sets_lanes(const Section& section) { return section.lanes.has_value(); }
bool sets_lanes(const Closure& /*closure*/) { return false; }

Section only_lanes(const Section& section) {
  Section bare;
  std::tie(bare.from, bare.to, bare.lanes, bare.side, bare.is_shoulder) =
      std::tie(section.from, section.to, section.lanes, section.side, section.is_shoulder);
  return bare;
}

template <class Sign>
Sign from_now(Sign sign, Step now) {
  sign.begin = std::max(sign.begin, now);
  if constexpr (std::is_same_v<Sign, Section>) {
    sign.lanes.reset();
    sign.side = {};
    sign.is_shoulder = false;
  }
  return sign;
}

template <class Sign>
std::vector<Sign> all_from_now(const std::vector<Sign>& signs, Step now) {
  std::vector<Sign> left;
  for (const Sign& sign : signs) {
    if (sign.end > std::max(now, sign.begin)) left.push_back(from_now(sign, now));
  }
  return left;
}

Section along_whole(const Road& road) {
  Section section;
  section.from = road.start;
  section.to = road.end();
  section.speed_limit = road.speed_limit;
  return section;
}

/// One that ends now stays in the list, so that drivers see it end.
template <class Sign>
void replace_signs(std::vector<Sign>& signs, const std::vector<Sign>& lifted,
                   const std::vector<Sign>& imposed, Step now) {
  std::erase_if(signs, [&](const Sign& sign) { return sign.end < now && !sets_lanes(sign); });
  for (const Sign& old : lifted) {
    const auto found =
        std::ranges::find_if(signs, [&](const Sign& sign) { return from_now(sign, now) == old; });
    if (found == signs.end()) continue;
    found->begin = std::min(found->begin, now);
    found->end = now;
  }
  signs.insert(signs.end(), imposed.begin(), imposed.end());
}

/// Its points before that time, and one with the value just before it.
Curve curve_until(const Curve& curve, double seconds) {
  const auto next = std::ranges::lower_bound(curve.points, seconds, {}, &Curve::Point::at);
  Curve past{{curve.points.begin(), next}};
  const bool has_point = next != curve.points.end() && next->at == seconds;
  past.points.push_back({seconds, has_point ? next->value : curve(seconds)});
  return past;
}

void replace_inflow(Inflow& inflow, const Inflow& next, double seconds) {
  inflow.speed = next.speed;
  if (next.flow.points.empty()) return;
  inflow.flow = curve_until(inflow.flow, seconds);
  inflow.flow.points.push_back({seconds, next.flow(seconds)});
  for (const Curve::Point& point : next.flow.points) {
    if (point.at > seconds) inflow.flow.points.push_back(point);
  }
}

/// Leaves the fewest points that give it from 0 to that time.
void keep_past(Curve& curve, double seconds) {
  std::vector<Curve::Point> points{{0, curve(0)}};
  for (const Curve::Point& point : curve_until(curve, seconds).points) {
    if (point.at <= 0) continue;
    const bool is_level = points.size() > 1 && points.end()[-2].value == point.value &&
                          points.back().value == point.value;
    if (is_level) points.pop_back();
    points.push_back(point);
  }
  curve.points = std::move(points);
}

void keep_past(Outflow& outflow, double seconds) {
  keep_past(outflow.capacity, seconds);
  if (outflow.speed) keep_past(*outflow.speed, seconds);
}

/// Drivers already heed what begins or ends at the step.
template <class Sign>
void keep_past(std::vector<Sign>& signs, Step step) {
  std::erase_if(signs, [&](const Sign& sign) { return sign.begin > step && !sets_lanes(sign); });
  for (Sign& sign : signs) {
    if constexpr (std::is_same_v<Sign, Section>) {
      const Section bare = only_lanes(sign);
      if (sign.begin > step) sign = bare;
    }
    sign.end = std::min(sign.end, step + 1);
  }
}

void keep_past(Scenario& scenario, Step step) {
  const double seconds = static_cast<double>(step) * scenario.time.step;
  Road& road = scenario.road;
  keep_past(road.sections, step);
  keep_past(road.closures, step);
  keep_past(road.restrictions, step);
  if (scenario.inflow) keep_past(scenario.inflow->flow, seconds);
  if (scenario.outflow) keep_past(*scenario.outflow, seconds);
  for (VehicleClass& each : scenario.classes) keep_past(each.share, seconds);
  for (OnRamp& ramp : road.on_ramps) keep_past(ramp.inflow.flow, seconds);
  for (OffRamp& ramp : road.off_ramps) {
    keep_past(ramp.share, seconds + exit_foresight_s);
    if (ramp.capacity) keep_past(*ramp.capacity, seconds);
  }
  Actions& actions = scenario.actions;
  actions.changes.resize(actions.changes.size() - from_step(actions.changes, step).size());
  actions.orders.resize(actions.orders.size() - from_step(actions.orders, step).size());
  actions.may_grow = actions.takes_orders = false;
  scenario.time.duration = step;
}

}  // namespace

Step next_action(const Actions& actions, Step step) {
  const auto first = [](auto later) { return later.empty() ? never : later.front().at; };
  return std::min(first(from_step(actions.changes, step + 1)),
                  first(from_step(actions.orders, step + 1)));
}

Signs signs_from(const Road& road, Step step) {
  Signs signs{all_from_now(road.sections, step), all_from_now(road.closures, step),
              all_from_now(road.restrictions, step)};
  if (road.speed_limit) signs.sections.push_back(from_now(along_whole(road), step));
  return signs;
}

void carry_out(const Change& change, Scenario& scenario) {
  Road& road = scenario.road;
  if (road.speed_limit && !change.lifted.sections.empty()) {  // only a section's can end
    road.sections.push_back(along_whole(road));
    road.speed_limit.reset();
  }
  replace_signs(road.sections, change.lifted.sections, change.imposed.sections, change.at);
  replace_signs(road.closures, change.lifted.closures, change.imposed.closures, change.at);
  replace_signs(road.restrictions, change.lifted.restrictions, change.imposed.restrictions,
                change.at);

  const double seconds = static_cast<double>(change.at) * scenario.time.step;
  if (change.inflow && scenario.inflow) replace_inflow(*scenario.inflow, *change.inflow, seconds);
  for (const OnRamp& next : change.on_ramps) {
    OnRamp& ramp = *std::ranges::find(road.on_ramps, next.name, &OnRamp::name);
    ramp.meter = next.meter;
    replace_inflow(ramp.inflow, next.inflow, seconds);
  }
  for (const OffRamp& next : change.off_ramps) {
    *std::ranges::find(road.off_ramps, next.name, &OffRamp::name) = next;
  }
}

bool same_until(Step step, Scenario one, Scenario other) {
  keep_past(one, step);
  keep_past(other, step);
  return one == other;
}

}  // namespace kilopost
