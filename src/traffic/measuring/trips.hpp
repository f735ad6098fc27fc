// What a vehicle remembers of its trip, and what is counted and recorded when it begins and ends.
#pragma once

#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"

namespace kilopost {

struct TripOrigin {
  std::int32_t ramp;  // or road_terminus or placed_at_start
  std::int8_t lane;
  std::int8_t track;
  std::int16_t missed_exits;
};

struct TripCounts {
  std::int32_t lane_changes;
  std::int32_t cut_ins;
};

struct TripEnd {
  int track = 0;
  Ticks at = 0;
  double share = 0;  // of the step, that had gone by then
  std::int64_t exit = road_terminus;
};

struct Trips : Rule {
  static constexpr std::string_view name = "trips";
  static constexpr int revision = 1;

  int entry_time = no_column;
  int distance_offset = no_column;  // the distance driven, less the position
  int origin = no_column;           // a TripOrigin
  int counts = no_column;           // TripCounts, where some class changes lane

  explicit Trips(Declarations& declare);
  void start(const Moment& now, Origin from, Row row) const;
  void change_lane(const Moment& /*now*/, int /*target*/, Row row) const {
    add(&TripCounts::lane_changes, row);
  }

  // These four serve also where the rule is not in use, since no trip ends. So a change to them
  // raises the revision of Passing.
  [[nodiscard]] std::int64_t origin_of(ConstRow row) const {
    return in_use ? row.get<TripOrigin>(origin).ramp : placed_at_start;
  }
  void add(std::int32_t TripCounts::*count, Row row) const;
  void note_entry(const Moment& now, Ticks entry, double steps_ago, Row row, Tally& tally) const;
  void note_lap(const Moment& now, bool counted, Row row, Tally& tally) const;

  void note_missed_exit(bool counted, Row row, Tally& tally) const;
  void record(const Moment& now, ConstRow row, const TripEnd& end, Tally& tally) const;
};

}  // namespace kilopost
