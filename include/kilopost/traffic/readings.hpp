// What is read off a block between steps, when it holds no ghosts. A vehicle that is in two lanes
// counts once, in its new one.
#pragma once

#include <vector>

#include "kilopost/measure/totals.hpp"
#include "kilopost/traffic/block.hpp"

namespace kilopost {

std::int64_t vehicles_in(const RunConstants& run, const Block& block);

/// Adds the vehicles to Count::on_road.
void count_on_road(const RunConstants& run, const Block& block, Totals& totals);

/// Takes the accounts of the vehicles, waiting or not, off the totals (-1), or adds them (+1).
void post_accounts(const RunConstants& run, const Block& block, Step now, int sign, Totals& totals);

/// That, and the same for their clocks and positions in Edie's sums.
void take_census(const RunConstants& run, const Block& block, Step now, int sign, Totals& totals);

/// By position.
std::vector<TravelTimeRow> unfinished_travel_times(const RunConstants& run,
                                                   std::span<const Block> blocks, Step now);
void count_unfinished_travel_times(const RunConstants& run, std::span<const Block> blocks, Step now,
                                   Totals& totals);

/// A census for the field's cells. `when` is in fine units of a step since their bin began.
void note_in_field(const RunConstants& run, const Lanes& lanes, int sign, std::int64_t when,
                   Field& field);

/// The vehicles that the scenario's trajectories want, by position.
void append_trajectories(const RunConstants& run, const Output::Trajectories& wanted,
                         const Block& block, Step now, std::vector<VehicleRow>& rows);

/// The numbers that lanes have anywhere on the road.
std::vector<int> lane_numbers(const Geometry& geometry);

/// The vehicles of the lane with this number, by position.
void append_lane(const RunConstants& run, const Block& block, int lane, Step now,
                 std::vector<VehicleRow>& rows);

}  // namespace kilopost
