#include "kilopost/parallel/deal_rows.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <map>
#include <span>

#include "kilopost/parallel/neighbours.hpp"

namespace kilopost {
namespace {

using Words = std::vector<std::int64_t>;

constexpr std::size_t words_per_message = 1U << 20U;

/// The rows that a rank holds, by the rank that they started from.
using Parcels = std::multimap<std::int64_t, Words>;

/// What goes to one rank in a round: the ends of parcels, and a list of their origins and lengths.
struct Shipment {
  Words manifest;
  std::vector<std::span<const std::int64_t>> parts;

  void add(std::int64_t origin, std::span<const std::int64_t> part) {
    if (part.empty()) return;
    manifest.insert(manifest.end(), {origin, std::ssize(part)});
    parts.push_back(part);
  }
  void begin_sending(Neighbours& neighbours, int rank) const {
    neighbours.begin_sending(rank, manifest);
    for (const std::span<const std::int64_t> part : parts) {
      for (std::size_t at = 0; at < part.size(); at += words_per_message) {
        neighbours.begin_sending(rank,
                                 part.subspan(at, std::min(words_per_message, part.size() - at)));
      }
    }
  }
};

void receive_shipment(Neighbours& neighbours, int rank, Parcels& into) {
  Words manifest;
  Words message;
  neighbours.receive(rank, manifest);
  for (std::size_t i = 0; i < manifest.size(); i += 2) {
    const auto length = static_cast<std::size_t>(manifest[i + 1]);
    Words& words = into.emplace(manifest[i], Words())->second;
    words.reserve(length);
    while (words.size() < length) {
      neighbours.receive(rank, message);
      words.insert(words.end(), message.begin(), message.end());
    }
  }
}

/// The number of words in the rows whose keys are less than `key`.
std::size_t words_before(const Words& words, std::size_t width, std::int64_t key) {
  std::size_t rows = 0;
  for (std::size_t stride = std::bit_floor(words.size() / width); stride > 0; stride /= 2) {
    const std::size_t last = (rows + stride - 1) * width;
    if (last < words.size() && words[last] < key) rows += stride;
  }
  return rows * width;
}

/// Passes on the rows that have at least `distance` ranks to go, either way, by that distance.
void pass_on(const World& world, int distance, std::size_t width,
             std::array<std::int64_t, 2> wanted, Parcels& parcels) {
  Neighbours neighbours(world);
  const bool has_lower = world.rank() >= distance;
  const bool has_higher = world.rank() + distance < world.size();
  std::vector<int> peers;
  if (has_lower) peers.push_back(world.rank() - distance);
  if (has_higher) peers.push_back(world.rank() + distance);
  const std::vector<Words> theirs = neighbours.exchange(peers, wanted);
  const auto kept_of = [&](const Words& words) {
    return std::pair(has_lower ? words_before(words, width, theirs.front()[1]) : 0,
                     has_higher ? words_before(words, width, theirs.back()[0]) : words.size());
  };

  Shipment down;
  Shipment up;
  for (const auto& [origin, words] : parcels) {
    const auto [first, end] = kept_of(words);
    down.add(origin, std::span(words).first(first));
    up.add(origin, std::span(words).subspan(end));
  }
  Parcels arrived;
  for (const int peer : peers) (peer < world.rank() ? down : up).begin_sending(neighbours, peer);
  for (const int peer : peers) receive_shipment(neighbours, peer, arrived);
  neighbours.finish_sending();

  for (auto& [origin, words] : parcels) {
    const auto [first, end] = kept_of(words);
    words.resize(end);
    words.erase(words.begin(), words.begin() + static_cast<std::ptrdiff_t>(first));
    if (!words.empty()) arrived.emplace(origin, std::move(words));
  }
  parcels = std::move(arrived);
}

}  // namespace

// All rows from one rank to another take the same way, and so stay in one parcel.
Words deal_rows(const World& world, Words words, std::size_t width, std::int64_t from,
                std::int64_t to) {
  Parcels parcels;
  parcels.emplace(world.rank(), std::move(words));
  for (unsigned distance = std::bit_floor(world.size() - 1U); distance > 0; distance /= 2) {
    pass_on(world, static_cast<int>(distance), width, {from, to}, parcels);
  }
  if (parcels.size() == 1) return std::move(parcels.begin()->second);
  std::size_t length = 0;
  for (const auto& [origin, part] : parcels) length += part.size();
  Words dealt;
  dealt.reserve(length);
  for (; !parcels.empty(); parcels.erase(parcels.begin())) {
    dealt.insert(dealt.end(), parcels.begin()->second.begin(), parcels.begin()->second.end());
  }
  return dealt;
}

}  // namespace kilopost
