#include "kilopost/traffic/readings.hpp"

#include <algorithm>
#include <numeric>

#include "rules.hpp"

namespace kilopost {
namespace {

/// Calls `visit(row)` for each vehicle of the lane, and for no shadow.
void for_each_vehicle(const RunConstants& run, const Lane& lane, auto visit) {
  const auto& manoeuvres = run.rules->get<Manoeuvres>();
  for (std::size_t i = lane.first(); i < lane.end(); ++i) {
    if (!manoeuvres.is_shadow(lane[i])) visit(lane[i]);
  }
}

VehicleRow vehicle_row(const RunConstants& run, ConstRow row, int track, Step now) {
  return {static_cast<double>(now) * run.scenario.time.step,
          row.id(),
          static_cast<std::int64_t>(run.fleet.class_of(row[identity_column])),
          run.geometry.lane_number(track, row.position()),
          run.geometry.scale.kilopost_m(row.position()),
          speed_m_s(run, row)};
}

bool is_renumbered(const Geometry& geometry) {
  return geometry.stretches.size() > 1 || !geometry.merge_lanes.empty();
}

int most_lanes(const Geometry& geometry) {
  return std::ranges::max(geometry.stretches, {}, &Stretch::lanes).lanes;
}

}  // namespace

std::int64_t vehicles_in(const RunConstants& run, const Block& block) {
  std::int64_t count = 0;
  for (const Lane& lane : block.lanes) {
    if (run.rules->get<Manoeuvres>().change == no_column) {
      count += static_cast<std::int64_t>(lane.size());
    } else {
      for_each_vehicle(run, lane, [&](ConstRow /*row*/) { ++count; });
    }
  }
  return count;
}

void count_on_road(const RunConstants& run, const Block& block, Totals& totals) {
  for (const Lane& lane : block.lanes) {
    for_each_vehicle(run, lane, [&](ConstRow row) {
      ++totals(run.fleet.class_of(row[identity_column]), Count::on_road);
    });
  }
}

void take_census(const RunConstants& run, const Block& block, Step now, int sign, Totals& totals) {
  for (const Lane& lane : block.lanes) {
    for_each_vehicle(run, lane, [&](ConstRow row) {
      const std::size_t vehicle_class = run.fleet.class_of(row[identity_column]);
      totals(vehicle_class, Count::fine_steps) += sign * fine(static_cast<double>(now));
      totals(vehicle_class, Count::coarse_distance) +=
          sign * run.geometry.scale.coarse(row.position());
    });
  }
  post_accounts(run, block, now, sign, totals);
}

void post_accounts(const RunConstants& run, const Block& block, Step now, int sign,
                   Totals& totals) {
  const auto& accounts = run.rules->get<Accounts>();
  for (const Lane& lane : block.lanes) {
    for_each_vehicle(run, lane, [&](ConstRow row) {
      Account account =
          accounts.of(run, row, row.position(), row.position(), static_cast<double>(now));
      if (sign < 0) account.vehicles = 0;
      totals.post(run.fleet.class_of(row[identity_column]), run.rules->get<Trips>().origin_of(row),
                  account, sign);
    });
  }
  for (const EntryQueue& queue : block.queues) {
    if (queue.is_entry()) Accounts::post_waiting(run, queue, now, sign, totals);
  }
}

std::vector<TravelTimeRow> unfinished_travel_times(const RunConstants& run,
                                                   std::span<const Block> blocks, Step now) {
  std::vector<TravelTimeRow> rows;
  const auto& timing = run.rules->get<TravelTimes>();
  for (const Block& block : timing.in_use ? blocks : blocks.first(0)) {
    in_position_order(block.lanes, [&](int track, std::size_t index) {
      const ConstRow row = block.lanes[track][index];
      if (!run.rules->get<Manoeuvres>().is_shadow(row))
        timing.append_unfinished(run, row, now, rows);
    });
  }
  return rows;
}

void count_unfinished_travel_times(const RunConstants& run, std::span<const Block> blocks, Step now,
                                   Totals& totals) {
  for (const TravelTimeRow& row : unfinished_travel_times(run, blocks, now)) {
    TravelTimes::count(run.scenario.time, row, totals);
  }
}

void note_in_field(const RunConstants& run, const Lanes& lanes, int sign, std::int64_t when,
                   Field& field) {
  std::vector<Ticks> positions;
  for (const Lane& lane : lanes) {
    positions.clear();
    for_each_vehicle(run, lane, [&](ConstRow row) { positions.push_back(row.position()); });
    field.note_all(sign, positions, when);
  }
}

void append_trajectories(const RunConstants& run, const Output::Trajectories& wanted,
                         const Block& block, Step now, std::vector<VehicleRow>& rows) {
  const Scale& scale = run.geometry.scale;
  const Interval stretch{scale.position(wanted.from), scale.position(wanted.to) + 1};
  if (!block.own.meets(stretch)) return;
  in_position_order(block.lanes, [&](int track, std::size_t index) {
    const ConstRow row = block.lanes[track][index];
    if (!stretch.contains(row.position()) || run.rules->get<Manoeuvres>().is_shadow(row)) return;
    if (wanted.sample < 1 &&
        random_fraction(run.scenario.seed, Purpose::sampling, row.id(), 0) >= wanted.sample) {
      return;
    }
    rows.push_back(vehicle_row(run, row, track, now));
  });
}

std::vector<int> lane_numbers(const Geometry& geometry) {
  const int first = is_renumbered(geometry) ? 0 : 1;
  std::vector<int> numbers(static_cast<std::size_t>(most_lanes(geometry) + 1 - first));
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

void append_lane(const RunConstants& run, const Block& block, int lane, Step now,
                 std::vector<VehicleRow>& rows) {
  if (!is_renumbered(run.geometry)) {
    return for_each_vehicle(run, block.lanes[lane - 1], [&](ConstRow row) {
      rows.push_back(vehicle_row(run, row, lane - 1, now));
    });
  }
  const int lanes = most_lanes(run.geometry);
  in_position_order(block.lanes, [&](int track, std::size_t index) {
    const ConstRow row = block.lanes[track][index];
    if (run.rules->get<Manoeuvres>().is_shadow(row)) return;
    // One who overran the end of a lane keeps its number, and is sorted with the nearest lane.
    const VehicleRow vehicle = vehicle_row(run, row, track, now);
    if (std::clamp<std::int64_t>(vehicle.lane, 0, lanes) == lane) rows.push_back(vehicle);
  });
}

}  // namespace kilopost
