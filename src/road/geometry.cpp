#include "kilopost/road/geometry.hpp"

#include <algorithm>
#include <limits>

#include "kilopost/models/math.hpp"

namespace kilopost {
namespace {

/// The last element whose `from` is not beyond the position, or else the first.
template <class Element>
const Element& element_at(const std::vector<Element>& elements, Ticks position) {
  const auto after = std::upper_bound(elements.begin() + 1, elements.end(), position,
                                      [](Ticks x, const Element& e) { return x < e.from; });
  return *(after - 1);
}

/// The road's own slowest lane is track 0 here; lanes added on that side are negative.
std::vector<Stretch> find_stretches(const Road& road, const Scale& scale, Interval extent) {
  std::vector<Section> sections;
  std::copy_if(road.sections.begin(), road.sections.end(), std::back_inserter(sections),
               [](const Section& section) { return section.lanes.has_value(); });
  std::sort(sections.begin(), sections.end(),
            [](const Section& a, const Section& b) { return a.from < b.from; });

  std::vector<Stretch> stretches{{extent.from, 0, road.lanes}};
  const auto add = [&](Stretch stretch) {
    if (stretch.from >= extent.to) return;
    if (stretches.back().from >= stretch.from) stretches.pop_back();
    stretches.push_back(stretch);
  };
  for (const Section& section : sections) {
    const int lanes = section.lanes.value_or(road.lanes);
    const int slowest = section.side == Section::Side::slow ? road.lanes - lanes : 0;
    add({scale.position(section.from), slowest, lanes, section.is_shoulder ? -slowest : 0});
    add({scale.position(section.to), 0, road.lanes});
  }
  return stretches;
}

std::vector<GradeSegment> find_grades(const Road& road, const Scale& scale, Interval extent) {
  std::vector<GradeSegment> grades{{extent.from, road.grade(road.start), 0}};
  const std::vector<Curve::Point>& points = road.grade.points;
  for (std::size_t i = 0; i < points.size() && points[i].at < road.end(); ++i) {
    const bool slopes = i + 1 < points.size() && points[i + 1].at > points[i].at;
    const double slope =
        slopes ? (points[i + 1].value - points[i].value) / (points[i + 1].at - points[i].at) : 0;
    const double from = std::max(points[i].at, road.start);
    const GradeSegment segment{scale.position(from), road.grade(from), slope};
    if (segment.from == grades.back().from) grades.pop_back();
    grades.push_back(segment);
  }
  return grades;
}

/// The lanes of `wide` that `narrow` lacks on that side, which may be none.
Stretch lanes_beyond(const Stretch& wide, const Stretch& narrow, Section::Side side, Ticks at) {
  if (side == Section::Side::slow) return {at, wide.slowest, narrow.slowest - wide.slowest};
  const int first = narrow.slowest + narrow.lanes;
  return {at, first, wide.slowest + wide.lanes - first};
}

Stretch entry_of(const OnRamp& ramp, const Geometry& geometry) {
  const Ticks at = geometry.scale.position(ramp.at);
  if (ramp.merge_length > 0) return {at, geometry.track_of(0, at), 1};
  return lanes_beyond(geometry.stretch_at(at), geometry.stretch_at(at - 1), ramp.side, at);
}

Stretch exit_of(const OffRamp& ramp, const Geometry& geometry) {
  const Ticks at = geometry.scale.position(ramp.at);
  const Stretch& before = geometry.stretch_at(at - 1);
  const Stretch ending = lanes_beyond(before, geometry.stretch_at(at), ramp.side, at);
  if (ending.lanes >= ramp.lanes) return ending;
  const int others = ramp.side == Section::Side::slow ? 0 : before.lanes - ramp.lanes;
  return {at, before.slowest + others, ramp.lanes};
}

Interval place_of(const auto& stretch, const Scale& scale) {
  return {scale.position(stretch.from), scale.position(stretch.to)};
}

void find_obstacles(const Road& road, Geometry& geometry) {
  const auto add_end = [&](Ticks at, int track, Obstacle::Kind kind) {
    const bool beyond_open_road = !geometry.ring && at >= geometry.extent.to;
    if (beyond_open_road && kind == Obstacle::Kind::lane_end) return;
    if (!beyond_open_road && geometry.stretch_at(at).has(track)) return;
    geometry.obstacles.push_back({{at, at + 1}, track, kind, {}});
  };
  for (std::size_t i = 0; i < geometry.stretches.size(); ++i) {
    const Stretch& stretch = geometry.stretches[i];
    const bool last = i + 1 == geometry.stretches.size();
    const Ticks to = last ? geometry.extent.to : geometry.stretches[i + 1].from;
    for (int lane = 0; lane < stretch.lanes; ++lane) {
      add_end(to, stretch.slowest + lane, Obstacle::Kind::lane_end);
    }
  }
  for (const MergeLane& merge : geometry.merge_lanes) {
    add_end(merge.to, merge.track, Obstacle::Kind::merge_end);
  }
  for (const Closure& closure : road.closures) {
    const Interval place = place_of(closure, geometry.scale);
    for (const int lane : closure.lanes) {
      geometry.obstacles.push_back({place,
                                    geometry.track_of(lane, place.from),
                                    Obstacle::Kind::closure,
                                    {closure.begin, closure.end}});
    }
  }
  std::stable_sort(
      geometry.obstacles.begin(), geometry.obstacles.end(),
      [](const Obstacle& a, const Obstacle& b) { return a.place.from < b.place.from; });
}

void find_limits_and_zones(const Road& road, Geometry& geometry) {
  if (road.speed_limit) geometry.limits.push_back({{-far_away, far_away}, *road.speed_limit, {}});
  for (const Section& section : road.sections) {
    const Interval place = place_of(section, geometry.scale);
    const Window window{section.begin, section.end};
    if (section.speed_limit || section.speed_factor != 1) {
      geometry.limits.push_back({place, section.speed_limit.value_or(infinity), window,
                                 section.speed_factor, section.compliance});
    }
    if (section.time_gap_factor != 1 || !section.lane_changes) {
      geometry.zones.push_back({place, window, section.time_gap_factor, section.lane_changes});
    }
  }
  for (const Restriction& restriction : road.restrictions) {
    Zone zone{.place = place_of(restriction, geometry.scale),
              .window = {restriction.begin, restriction.end},
              .barred = restriction.barred};
    for (const int lane : restriction.lanes) {
      zone.tracks |= 1U << geometry.track_of(lane, zone.place.from);
    }
    geometry.zones.push_back(std::move(zone));
  }
}

}  // namespace

Geometry::Geometry(const Road& road)
    : scale(road),
      extent{scale.position(road.start), scale.position(road.end())},
      ring(road.is_ring()),
      stretches(find_stretches(road, scale, extent)),
      grades(find_grades(road, scale, extent)) {
  int lowest = std::numeric_limits<int>::max();
  for (const Stretch& stretch : stretches) lowest = std::min(lowest, stretch.slowest);
  for (const OnRamp& ramp : road.on_ramps) {
    if (ramp.merge_length == 0) continue;
    const Interval place{scale.position(ramp.at), scale.position(ramp.at + ramp.merge_length)};
    const Stretch& beside = stretch_at(place.from);
    merge_lanes.push_back(
        {place, beside.slowest + (ramp.side == Section::Side::slow ? -1 : beside.lanes)});
    lowest = std::min(lowest, merge_lanes.back().track);
  }
  for (MergeLane& merge : merge_lanes) {
    merge.track -= lowest;
    tracks = std::max(tracks, merge.track + 1);
  }
  for (Stretch& stretch : stretches) {
    stretch.slowest -= lowest;
    tracks = std::max(tracks, stretch.slowest + stretch.lanes);
  }
  for (const OnRamp& ramp : road.on_ramps) entries.push_back(entry_of(ramp, *this));
  for (const OffRamp& ramp : road.off_ramps) exits.push_back(exit_of(ramp, *this));
  find_obstacles(road, *this);
  find_limits_and_zones(road, *this);
}

Ticks Geometry::wrap(Ticks position) const {
  if (!ring || extent.contains(position)) return position;
  const Ticks offset = (position - extent.from) % extent.length();
  return extent.from + (offset < 0 ? offset + extent.length() : offset);
}

const Stretch& Geometry::stretch_at(Ticks position) const {
  return element_at(stretches, wrap(position));
}

int Geometry::lane_number(int track, Ticks position) const {
  const Stretch& stretch = stretch_at(position);
  const bool merges = !stretch.has(track) && track == track_of(0, position);
  return merges ? 0 : track - stretch.slowest + 1;
}

int Geometry::track_of(int lane, Ticks position) const {
  if (lane == 0 && !merge_lanes.empty()) {
    const MergeLane& merge = element_at(merge_lanes, wrap(position));
    if (merge.from <= wrap(position) && wrap(position) <= merge.to) return merge.track;
  }
  return stretch_at(position).slowest + lane - 1;
}

bool Geometry::has_merge_lane_at(Ticks position) const {
  return !merge_lanes.empty() && element_at(merge_lanes, position).contains(position);
}

std::size_t Geometry::grade_segment_at(Ticks position) const {
  return static_cast<std::size_t>(&element_at(grades, wrap(position)) - grades.data());
}

Stretch Geometry::through_lanes() const {
  int slowest = 0;
  int beyond = tracks;
  for (const Stretch& stretch : stretches) {
    slowest = std::max(slowest, stretch.slowest);
    beyond = std::min(beyond, stretch.slowest + stretch.lanes);
  }
  return {extent.from, slowest, std::max(beyond - slowest, 0)};
}

double Geometry::lane_metres() const {
  double sum = 0;
  for (std::size_t i = 0; i < stretches.size(); ++i) {
    const Ticks to = i + 1 < stretches.size() ? stretches[i + 1].from : extent.to;
    sum += stretches[i].lanes * scale.metres(to - stretches[i].from);
  }
  return sum;
}

}  // namespace kilopost
