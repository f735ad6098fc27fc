// The vehicles on the road at the start.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <tuple>

#include "input_limits.hpp"
#include "kilopost/text/characters.hpp"
#include "kilopost/text/csv/apostrophe.hpp"
#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/suggestion.hpp"
#include "parts/readers.hpp"

namespace kilopost::input {
namespace {

using D = Dimension;

/// On cells the following models' own parameters bound the speed, in place of top_speed.
KeySpec speed_key(const Reading& reading) {
  KeySpec key = {"", KeySpec::Form::quantity, "", D::speed, 0, top_speed};
  double most = 0;
  for (const VehicleClass& each : reading.scenario.classes) {
    for (const Variant& variant : each.variants) {
      for (std::size_t i = 0; i < variant.following.values.size(); ++i) {
        if (variant.following.model->parameters[i].unit != Unit::cells_per_step) continue;
        most = std::fmax(most, variant.following.values[i].first);
      }
    }
  }
  if (most > 0) key.high = most * (reading.scenario.road.cell / reading.scenario.time.step) + 1e-6;
  return key;
}

void read_spread(const Cursor& initial, const LaneMap& lane_map) {
  Scenario& scenario = initial.scenario();
  const KeySpec speeds = speed_key(initial.reading());
  scenario.initial.speed = initial["speed"].as(speeds).on_cells();
  scenario.initial.placement = initial["placement"].choice<Initial::Placement>();
  if (initial.has("density") == initial.has("count")) {
    return initial.fail("give one of `density`, `count` and `file`");
  }
  const int lanes = lane_map.through_lanes();
  const Cursor amount = initial[initial.has("count") ? "count" : "density"];
  const double number = amount.number(std::max(lanes, 1));
  const double count = initial.has("count") ? number : std::round(number * scenario.road.length);
  const double longest = longest_vehicle(scenario);
  const double room = lanes * std::floor(scenario.road.length / longest * (1 + 1e-14));
  if (count > room && lanes == 0) {
    amount.fail("no lane runs the whole road; list the vehicles in a `file`");
  } else if (count > room && initial.reading().is_cellular()) {
    amount.fail(
        fmt::format("{:.0f} vehicles in {:.0f} cells is a density above 1 veh/cell", count, room));
  } else if (count > room) {
    amount.fail(fmt::format("{:.0f} vehicles do not fit: the road holds {:.0f} that are {} long",
                            count, room, show(longest, D::length)));
  } else if (!std::isnan(count)) {
    scenario.initial.count = static_cast<std::int64_t>(count);
  }
}

/// Reads a file with the columns of final_state.csv.
class VehicleList {
 public:
  VehicleList(const Cursor::File& file, Reading& reading, const LaneMap& lane_map)
      : reading_(reading),
        lane_map_(lane_map),
        table_(file.text, file.place, position_kind(), reading.errors),
        speed_key_(speed_key(reading)) {
    for (const VehicleClass& each : reading.scenario.classes) {
      class_index_.emplace(each.name, class_names_.size());
      class_names_.emplace_back(each.name);
    }
    rows_.reserve(static_cast<std::size_t>(std::min<std::ptrdiff_t>(
        std::count(file.text.begin(), file.text.end(), '\n'), std::ssize(file.text) / 10)));
  }

  std::vector<PlacedVehicle> read() && {
    if (!find_columns()) return {};
    while (table_.next_row(true)) read_row();
    check_ids();
    std::stable_sort(rows_.begin(), rows_.end(), [](const Row& a, const Row& b) {
      return std::tie(a.position, a.lane) < std::tie(b.position, b.lane);
    });
    check_overlaps();
    std::vector<PlacedVehicle> vehicles;
    vehicles.reserve(rows_.size());
    for (const Row& row : rows_) {
      vehicles.push_back({row.id, row.vehicle_class, row.lane, row.position, row.speed});
    }
    return vehicles;
  }

 private:
  struct Row {
    std::int64_t id;
    double position;
    double speed;
    std::uint32_t line;
    std::uint16_t vehicle_class;
    std::uint8_t lane;
  };

  static const CsvColumnKind& position_kind() {
    static const CsvColumnKind kind = {{"position", "x", "位置"}, D::length};
    return kind;
  }

  bool find_columns() {
    const auto id = table_.require({{"id"}, D::whole});
    const auto vehicle_class = table_.require({{"class", "車種"}});
    const auto lane = table_.require({{"lane", "車線"}, D::whole});
    const auto position = table_.require(position_kind());
    const auto speed = table_.require({{"speed", "v", "速度"}, D::speed});
    if (!id || !vehicle_class || !lane || !position || !speed) return false;
    std::tie(id_, class_, lane_, position_, speed_) =
        std::tie(*id, *vehicle_class, *lane, *position, *speed);
    table_.holds_names(class_);
    return true;
  }

  std::optional<std::int64_t> read_id() {
    const double value = table_.quantity(id_).value;
    if (value >= 0 && value <= max_listed_id) return static_cast<std::int64_t>(value);
    if (!std::isnan(value)) table_.fail(id_, "an id is a whole number from 0 to 2^40 - 1");
    return std::nullopt;
  }

  std::optional<std::size_t> read_class() {
    const std::string_view text = table_.cell(class_);
    for (const std::string_view name : {without_apostrophe(text), text}) {
      if (const auto found = class_index_.find(name); found != class_index_.end()) {
        return found->second;
      }
    }
    const std::string folded = fold(without_apostrophe(text));
    const auto is_alike = [&](std::string_view name) { return fold(name) == folded; };
    if (std::count_if(class_names_.begin(), class_names_.end(), is_alike) == 1) {
      return std::find_if(class_names_.begin(), class_names_.end(), is_alike) -
             class_names_.begin();
    }
    table_.fail(
        class_,
        fmt::format("there is no class {}{}{}", quote(text),
                    has_combining_marks(text) ? ", with its accents as separate characters" : "",
                    suggestion(text, class_names_)));
    return std::nullopt;
  }

  double read_cell(const CsvColumn& column, const KeySpec& key) {
    return table_.value_of(column, reading_.checked(table_.quantity(column), key));
  }

  double read_position() {
    static const KeySpec key = {"", KeySpec::Form::quantity, "", D::length, -HUGE_VAL, HUGE_VAL};
    const Road& road = reading_.scenario.road;
    const double position = table_.value_of(position_, reading_.on_road(read_cell(position_, key)));
    if (position != road.end()) return position;
    if (road.is_ring()) return road.start;
    table_.fail(position_, "a vehicle at the road's end has left it");
    return NAN;
  }

  bool lane_exists(double lane, double position) const {
    if (lane >= 1 && lane <= lane_map_.lanes_at(position)) return true;
    if (lane == 0 && merge_lane_at(position) != nullptr) return true;
    // A vehicle may have stopped with its front on the very end of a lane.
    if (lane >= 1 && lane <= lane_map_.lanes_at(std::nextafter(position, -HUGE_VAL))) return true;
    table_.fail(lane_,
                fmt::format("there is no lane {} at {}, where {}", lane, show(position, D::length),
                            lane == 0 ? "no ramp merges" : lane_map_.why_lanes_at(position)));
    return false;
  }

  [[nodiscard]] const WrittenStretch* merge_lane_at(double position) const {
    const WrittenStretch* lane = lane_map_.merge_lanes.holding(position);
    return lane != nullptr ? lane
                           : lane_map_.merge_lanes.holding(std::nextafter(position, -HUGE_VAL));
  }

  void read_row() {
    const std::optional<std::int64_t> id = read_id();
    const std::optional<std::size_t> vehicle_class = read_class();
    const double lane = table_.quantity(lane_).value;
    const double position = read_position();
    const double speed =
        table_.value_of(speed_, reading_.on_cells(read_cell(speed_, speed_key_), D::speed));
    if (std::isnan(lane + position) || !lane_exists(lane, position) || !id || !vehicle_class) {
      return;
    }
    rows_.push_back({*id, position, speed, static_cast<std::uint32_t>(table_.line()),
                     static_cast<std::uint16_t>(*vehicle_class), static_cast<std::uint8_t>(lane)});
  }

  void check_ids() const {
    std::vector<std::pair<std::int64_t, std::size_t>> ids;  // with their lines
    ids.reserve(rows_.size());
    for (const Row& row : rows_) ids.emplace_back(row.id, row.line);
    if (!std::is_sorted(ids.begin(), ids.end())) std::stable_sort(ids.begin(), ids.end());
    for (std::size_t i = 1; i < ids.size() && !reading_.errors.is_full(); ++i) {
      const auto [id, line] = ids[i];
      if (id != ids[i - 1].first) continue;
      table_.fail(line, id_, fmt::format("{} is also the id on line {}", id, ids[i - 1].second));
    }
  }

  /// Lengths are drawn later, so only an overlap at the class's shortest is certain.
  void check_overlaps() const {
    const Scenario& scenario = reading_.scenario;
    std::vector<double> shortest;
    for (const VehicleClass& each : scenario.classes) shortest.push_back(lengths_of(each).shortest);
    const auto check = [&](const Row& follower, const Row& leader, double lap) {
      constexpr double rounding = 1e-3;  // m
      const double gap = leader.position + lap - shortest[leader.vehicle_class] - follower.position;
      if (!(gap < -rounding) || reading_.errors.is_full()) return;
      table_.fail(
          follower.line, position_,
          fmt::format("vehicle {} overlaps vehicle {} of line {} by {:.3f} m; positions are "
                      "those of front bumpers",
                      follower.id, leader.id, leader.line, -gap));
    };
    constexpr int tracks = 3 * max_lanes;  // lanes may be added on either side
    std::array<const Row*, tracks> first{};
    std::array<const Row*, tracks> last{};
    for (const Row& row : rows_) {
      const int track =
          row.lane == 0 ? 0 : max_lanes + lane_map_.slow_edge_at(row.position) + row.lane;
      if (last.at(track) != nullptr) check(*last[track], row, 0);
      if (first[track] == nullptr) first[track] = &row;
      last[track] = &row;
    }
    for (int track = 1; track < tracks && scenario.road.is_ring(); ++track) {
      if (first[track] != nullptr) check(*last[track], *first[track], scenario.road.length);
    }
  }

  Reading& reading_;
  const LaneMap& lane_map_;
  CsvTable table_;
  KeySpec speed_key_;
  CsvColumn id_, class_, lane_, position_, speed_;
  std::map<std::string_view, std::size_t> class_index_;
  std::vector<std::string_view> class_names_;
  std::vector<Row> rows_;
};

}  // namespace

void read_initial(const Cursor& initial, const LaneMap& lane_map) {
  if (!initial || !initial.open()) return;
  if (!initial.has("file")) return read_spread(initial, lane_map);
  initial.forbid({"density", "count", "speed", "placement"}, "`file` gives every vehicle itself");
  if (const std::optional<Cursor::File> file = initial["file"].file()) {
    initial.scenario().initial.listed = VehicleList(*file, initial.reading(), lane_map).read();
  }
}

}  // namespace kilopost::input
