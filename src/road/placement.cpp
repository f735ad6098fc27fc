#include "kilopost/road/placement.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "kilopost/models/random.hpp"
#include "kilopost/scenario/bisect.hpp"

namespace kilopost {
namespace {

__extension__ using Wide = __int128;

/// Running counts that match the shares to the nearest vehicle, by largest remainder.
std::vector<std::int64_t> class_ends(const Scenario& scenario) {
  const std::size_t classes = scenario.classes.size();
  std::vector<std::int64_t> counts(classes);
  std::vector<double> remainders(classes);
  for (std::size_t i = 0; i < classes; ++i) {
    const double exact = scenario.classes[i].share(0) * static_cast<double>(scenario.initial.count);
    counts[i] = static_cast<std::int64_t>(exact);
    remainders[i] = exact - std::floor(exact);
  }
  for (std::int64_t placed = std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
       placed < scenario.initial.count; ++placed) {
    const auto largest = std::max_element(remainders.begin(), remainders.end());
    ++counts[static_cast<std::size_t>(largest - remainders.begin())];
    *largest -= 1;
  }
  std::partial_sum(counts.begin(), counts.end(), counts.begin());
  return counts;
}

}  // namespace

// Random placement gives each vehicle an exponential spacing and scales them to fill the lane,
// which places points uniformly.
Placement::Placement(const Scenario& scenario, const Geometry& geometry, const Fleet& fleet,
                     int part, int parts, const Sum& sum, const Sum& sum_before)
    : scenario_(scenario),
      geometry_(geometry),
      longest_(fleet.longest()),
      lanes_(geometry.through_lanes()),
      random_(scenario.initial.placement == Initial::Placement::random &&
              scenario.initial.count > 0),
      bookmarks_(static_cast<std::size_t>(lanes_.lanes)),
      spacings_before_(bookmarks_.size()),
      class_ends_(class_ends(scenario)),
      shuffle_keys_(random_words(scenario.seed, Purpose::shuffle, Word{0}, 0)) {
  if (!random_) return;
  for (int lane = 0; lane < lanes_.lanes; ++lane) {
    const std::int64_t spacings = count_in(lane) + 1;
    bookmarks_[lane] = spacings * part / parts;
    for (std::int64_t index = bookmarks_[lane]; index < spacings * (part + 1) / parts; ++index) {
      spacings_before_[lane] += random_spacing(id_of(lane, index));
    }
  }
  all_spacings_ = spacings_before_;
  sum(all_spacings_);
  sum_before(spacings_before_);
}

std::int64_t Placement::count_in(int lane) const {
  return (scenario_.initial.count + lanes_.lanes - 1 - lane) / lanes_.lanes;
}

Word Placement::id_of(int lane, std::int64_t index) const { return index * lanes_.lanes + lane; }

std::int64_t Placement::random_spacing(Word id) const {
  const double fraction = random_fraction(scenario_.seed, Purpose::placement, id, 0);
  return 1 + static_cast<std::int64_t>(-portable_log(fraction) * 0x1p24);
}

Ticks Placement::position_of(int lane, std::int64_t index, std::int64_t spacings) const {
  const Interval road = geometry_.extent;
  const std::int64_t count = count_in(lane);
  if (!random_) {
    // Lanes are staggered, so that vehicles do not start out side by side.
    return road.from + static_cast<Ticks>(Wide{road.length()} * id_of(lane, index) /
                                          (Wide{count} * lanes_.lanes));
  }
  // Continuous vehicles keep 2 m and 1 s apart, or half of the mean gap if that is less.
  const Ticks kept = scenario_.road.is_cellular()
                         ? 0
                         : std::min(geometry_.scale.ticks(2 + scenario_.initial.speed),
                                    std::max(road.length() / count - longest_, Ticks{0}) / 2);
  const Ticks pitch = std::min(longest_ + kept, road.length() / count);
  const Ticks slack = road.length() - count * pitch;
  return road.from + index * pitch +
         static_cast<Ticks>(Wide{slack + 1} * spacings / all_spacings_[lane]);
}

/// Shuffles the ids with a Feistel network, repeated until it lands among them, and deals the
/// classes out in that order.
std::size_t Placement::class_of(Word id) const {
  if (class_ends_.front() == class_ends_.back()) return 0;
  const auto count = static_cast<std::uint64_t>(scenario_.initial.count);
  const int half = (static_cast<int>(std::bit_width(count)) + 1) / 2;
  const std::uint64_t mask = (std::uint64_t{1} << half) - 1;
  auto place = static_cast<std::uint64_t>(id);
  do {
    for (const Word key : shuffle_keys_) {
      std::uint64_t mixed = ((place & mask) + static_cast<std::uint64_t>(key)) * 0x9E3779B97F4A7C15;
      mixed = (mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9;
      place = ((place & mask) << half) | (((place >> half) ^ (mixed >> 32)) & mask);
    }
  } while (place >= count);
  return static_cast<std::size_t>(
      std::upper_bound(class_ends_.begin(), class_ends_.end(), static_cast<std::int64_t>(place)) -
      class_ends_.begin());
}

void Placement::find(int track, Interval interval, std::vector<Placed>& placed) {
  placed.clear();
  find_listed(track, interval, placed);
  if (scenario_.initial.count == 0 || !lanes_.has(track)) return;
  const int lane = track - lanes_.slowest;
  const std::int64_t count = count_in(lane);
  if (count == 0) return;

  std::int64_t& index = bookmarks_[lane];
  std::int64_t& spacings = spacings_before_[lane];
  if (random_) {
    while (index > 0 && position_of(lane, index - 1, spacings) >= interval.from) {
      spacings -= random_spacing(id_of(lane, --index));
    }
  } else {
    index = first_failing(count,
                          [&](std::int64_t i) { return position_of(lane, i, 0) < interval.from; });
  }
  for (; index < count; ++index) {
    const Word id = id_of(lane, index);
    const std::int64_t spacing = random_ ? random_spacing(id) : 0;
    const Ticks position = position_of(lane, index, spacings + spacing);
    if (position >= interval.to) break;
    spacings += spacing;
    if (position < interval.from) continue;
    placed.push_back({id, class_of(id), position, scenario_.initial.speed});
  }
}

void Placement::find_listed(int track, Interval interval, std::vector<Placed>& placed) const {
  const std::vector<PlacedVehicle>& listed = scenario_.initial.listed;
  const auto position = [&](const PlacedVehicle& vehicle) {
    return std::min(geometry_.scale.position(vehicle.position), geometry_.extent.to - 1);
  };
  auto vehicle = std::partition_point(listed.begin(), listed.end(), [&](const PlacedVehicle& v) {
    return position(v) < interval.from;
  });
  for (; vehicle != listed.end() && position(*vehicle) < interval.to; ++vehicle) {
    if (geometry_.track_of(vehicle->lane, position(*vehicle)) != track) continue;
    placed.push_back({vehicle->id, vehicle->vehicle_class, position(*vehicle), vehicle->speed});
  }
}

}  // namespace kilopost
