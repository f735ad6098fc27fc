// The readers of a scenario's parts. Each writes into its cursor's scenario, and may rely on the
// parts that read_scenario reads before it.
#pragma once

#include <optional>

#include "parts/lane_map.hpp"
#include "reading/cursor.hpp"

namespace kilopost::input {

/// Errors go to `errors`; the tree is left with its defaults filled in and its variants expanded.
Scenario read_scenario(Node& tree, FileStore& files, Errors& errors);

/// Of an open map with the key `format`. False if it is newer than this program.
bool read_format(const Cursor& root);

/// The family of the classes' following models; reports a mixture.
std::optional<Family> find_family(const Node& classes, Errors& errors);
void read_classes(const Cursor& classes);
/// Of classes that were read without an error: one by its length to each vehicle that has none.
void give_powertrains(const Cursor& classes);

struct LengthRange {
  double shortest = 0;
  double longest = 0;
};
LengthRange lengths_of(const VehicleClass& vehicle_class);
double longest_vehicle(const Scenario& scenario);

/// All but what the next four read.
void read_road(const Cursor& road);
LaneMap read_sections(const Cursor& list);
void read_closures(const Cursor& list, const LaneMap& lane_map);
void read_ramps(const Cursor& road, LaneMap& lane_map);
/// After the classes.
void read_restrictions(const Cursor& list, const LaneMap& lane_map);
Inflow read_inflow(const Cursor& inflow, int lanes);
void read_initial(const Cursor& initial, const LaneMap& lane_map);
void read_detectors(const Cursor& detectors);
void read_output(const Cursor& output);

/// One value, points over time, or a file.
Curve read_over_time(const Cursor& cursor, int lanes = 1);
Curve read_grade(const Cursor& cursor);
Curve read_speeds(const Cursor& file);

}  // namespace kilopost::input
