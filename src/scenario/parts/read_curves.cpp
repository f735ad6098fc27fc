// Values over time or position: one value, a list of points, or a CSV file.
#include <fmt/format.h>

#include <algorithm>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"
#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/csv/time_column.hpp"
#include "kilopost/text/timeline.hpp"
#include "parts/readers.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;

constexpr std::string_view all_before =
    "all its times are before the start, so only the last value holds; is time.start right?";

double seconds_of(const Time& time) { return time.step * static_cast<double>(time.duration); }

CsvColumnKind value_column(D dimension) {
  if (dimension == D::flow) {
    return {{"flow", "demand", "volume", "q", "value", "交通量"}, dimension};
  }
  if (dimension == D::speed) return {{"speed", "velocity", "v", "value", "速度"}, dimension};
  return {{"share", "fraction", "value", "割合"}, dimension};
}

/// Appends the point, or says why it cannot follow the others. A point with NaN is passed over.
std::string_view append(Curve& curve, double at, double value, bool may_jump) {
  if (std::isnan(at + value)) return {};
  const std::vector<Curve::Point>& points = curve.points;
  if (!points.empty() && at < points.back().at) return "it goes back; put the points in order";
  const std::size_t allowed = may_jump ? 2 : 1;
  if (points.size() >= allowed && points[points.size() - allowed].at == at) {
    return may_jump ? "a third point at one place; two make a jump" : "it repeats the row above";
  }
  curve.points.push_back({at, value});
  return {};
}

void put_on_its_day(Curve& curve, const Timeline& timeline) {
  std::vector<Curve::Point>& points = curve.points;
  if (points.empty() || !timeline.is_a_day_later(points.front().at, points.back().at)) return;
  for (Curve::Point& point : points) point.at += day;
}

Curve read_points(const Cursor& cursor, int lanes) {
  Curve curve;
  Timeline timeline(cursor.scenario().time.clock_start, 0);
  if (cursor.node().items.empty()) cursor.fail("the list has no points");
  for (const Cursor& point : cursor.as(cursor.key().keys[0]).items()) {
    if (!point.open()) continue;
    const Cursor at = point["at"];
    const double place =
        at.key().dimension == D::moment ? timeline.next(at.quantity()) : at.number();
    const std::string_view fault = append(curve, place, point["value"].number(lanes), true);
    if (!fault.empty()) at.fail(fault);
  }
  put_on_its_day(curve, timeline);
  if (timeline.has_clock_times() && curve.points.size() > 1) {
    if (curve.points.back().at < 0) cursor.warn(all_before);
    if (curve.points[0].at > seconds_of(cursor.scenario().time)) {
      cursor.warn(
          "the run is over before its first time, so only the first value holds; is time.start "
          "right?");
    }
  }
  return curve;
}

Curve read_written(const Cursor& cursor, int lanes) {
  if (cursor.node().is_list()) return read_points(cursor, lanes);
  return {{{0, cursor.number(lanes)}}};
}

double checked_cell(CsvTable& table, const CsvColumn& column, const Reading& reading,
                    const KeySpec& key, int lanes = 1) {
  return table.value_of(column, reading.checked(table.quantity(column), key, lanes));
}

struct SeriesFormat {
  const KeySpec& value;
  int lanes = 1;
  std::string heading = {};
  bool holds = false;  // each value lasts until the next
  bool from_midnight = false;
};

Curve read_series(const Cursor& path, const SeriesFormat& format) {
  const std::optional<Cursor::File> file = path.file();
  if (!file) return {};
  const Reading& reading = path.reading();
  const Time& time = reading.scenario.time;
  CsvTable table(file->text, file->place, TimeColumn::kind(), reading.errors);
  const std::optional<CsvColumn> times = table.require(TimeColumn::kind());
  if (!times) return {};
  const D dimension = format.value.dimension;
  const std::optional<CsvColumn> values = format.heading.empty()
                                              ? table.require(value_column(dimension), *times)
                                              : table.require(format.heading, dimension);
  if (!values) return {};

  Curve curve;
  Timeline timeline(time.clock_start, format.from_midnight ? -time.clock_start : 0);
  TimeColumn time_column(table, *times, timeline);
  while (table.next_row()) {
    const double at = time_column.read();
    const double value = checked_cell(table, *values, reading, format.value, format.lanes);
    const std::string_view fault = std::abs(at) > max_time
                                       ? "it is more than 30 years from the start"
                                       : append(curve, at, value, !format.holds);
    if (!fault.empty()) table.fail(*times, fault);
  }
  put_on_its_day(curve, timeline);
  if (curve.points.size() < 2) return curve;
  const std::optional<double> last_bare = time_column.last_bare();
  if (curve.points[0].at > seconds_of(time)) {
    const bool may_need_origin =
        !timeline.has_clock_times() && time.clock_start != 0 && !format.from_midnight;
    path.fail(fmt::format("its first time is {} after the start, when the run is over; {}",
                          show(curve.points[0].at, D::duration),
                          may_need_origin
                              ? "if its times count from midnight, add `origin: midnight`"
                              : "are time.start and the times' unit right?"));
  } else if (last_bare && *last_bare < 25 && 10 * *last_bare < seconds_of(time) &&
             dimension != D::speed) {
    path.fail(
        fmt::format("its times have no unit, and as seconds they end after {:.4g} s; write clock "
                    "times with a colon, or name the unit in the heading, as in time_h or time_s",
                    *last_bare));
  } else if (curve.points.back().at < 0) {
    path.warn(all_before);
  }
  return curve;
}

Curve held_between_points(const Curve& curve) {
  Curve held;
  for (const Curve::Point& point : curve.points) {
    if (!held.points.empty()) held.points.push_back({point.at, held.points.back().value});
    held.points.push_back(point);
  }
  return held;
}

Curve read_profile(const Cursor::File& file, const KeySpec& grade_key, const Reading& reading) {
  static const CsvColumnKind distance_kind = {
      {"distance", "position", "kilopost", "chainage", "at", "x", "距離", "キロポスト"},
      D::length,
      true};
  static const CsvColumnKind grade_kind = {{"grade", "gradient", "slope", "勾配", "縦断勾配"},
                                           D::fraction};
  static const CsvColumnKind elevation_kind = {{"elevation", "altitude", "height", "z", "標高"},
                                               D::length};
  static const KeySpec length_key = {"",        KeySpec::Form::quantity, "",
                                     D::length, -2 * max_distance,       2 * max_distance};
  CsvTable table(file.text, file.place, distance_kind, reading.errors);
  std::optional<CsvColumn> distances = table.require(distance_kind);
  const std::optional<CsvColumn> grades = table.find(grade_kind);
  const std::optional<CsvColumn> values =
      grades ? grades
             : table.require(table.mentions(grade_kind) && !table.mentions(elevation_kind)
                                 ? grade_kind
                                 : elevation_kind);
  if (!distances || !values) return {};
  if (const auto posts = table.find({{"kilopost", "キロポスト"}, D::length});
      posts && posts->index == distances->index && distances->unit == nullptr) {
    distances->unit = find_unit("km");
  }

  Curve written;
  Curve slopes;
  while (table.next_row()) {
    const double at = checked_cell(table, *distances, reading, length_key);
    const double value = checked_cell(table, *values, reading, grades ? grade_key : length_key);
    const std::string_view fault = append(written, at, value, grades.has_value());
    if (!fault.empty()) table.fail(*distances, fault);
    if (grades || !fault.empty() || std::isnan(at + value) || written.points.size() < 2) continue;
    const Curve::Point before = written.points.end()[-2];
    const double slope = (value - before.value) / (at - before.at);
    if (std::abs(slope) > max_grade) {
      table.fail(*values,
                 fmt::format("the slope from the row above is {:.3g} %, steeper than {} %; "
                             "do the headings name the right units?",
                             100 * slope, 100 * max_grade));
    }
    slopes.points.push_back({(before.at + at) / 2, slope});
  }
  if (written.points.empty()) return {};
  const Road& road = reading.scenario.road;
  if (written.points.size() == 1) {
    if (!grades) table.fail(*values, "a slope needs at least two elevations");
  } else if (written.points.back().at <= road.start || written.points[0].at >= road.end()) {
    table.fail(*distances,
               fmt::format("the profile misses the road, which runs from {} to {}; distances are "
                           "on the road's own kiloposts",
                           show(road.start, D::length), show(road.end(), D::length)));
  } else if (const double span = written.points.back().at - written.points[0].at;
             distances->unit == nullptr && span < road.length / 200) {
    table.warn(*distances, fmt::format("without a unit its distances are metres, and span only {}",
                                       show(span, D::length)));
  }
  return grades ? written : slopes;
}

}  // namespace

Curve read_over_time(const Cursor& cursor, int lanes) {
  if (!cursor.node().is_map()) return read_written(cursor, lanes);
  const Cursor source = cursor.as(cursor.key().keys[1]);
  if (!source.open()) return {};
  const SeriesFormat format = {.value = cursor.key(),
                               .lanes = lanes,
                               .heading = source.has("column") ? source["column"].name() : "",
                               .holds = source["interpolation"].is("step"),
                               .from_midnight = source["origin"].is("midnight")};
  const Curve curve = read_series(source["file"], format);
  return format.holds ? held_between_points(curve) : curve;
}

Curve read_grade(const Cursor& cursor) {
  if (!cursor.node().is_map()) return read_written(cursor, 1);
  const Cursor source = cursor.as(cursor.key().keys[1]);
  if (!source.open()) return {};
  const std::optional<Cursor::File> file = source["file"].file();
  return file ? read_profile(*file, cursor.key(), cursor.reading()) : Curve{};
}

Curve read_speeds(const Cursor& file) {
  static const KeySpec speed_key = {"", KeySpec::Form::quantity, "", D::speed, 0, top_speed};
  return read_series(file, {speed_key});
}

}  // namespace kilopost::input
