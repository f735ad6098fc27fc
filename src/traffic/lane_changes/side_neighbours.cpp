#include "lane_changes/side_neighbours.hpp"

#include "rules.hpp"

namespace kilopost {

void SideNeighbours::fit(int track, std::size_t size) {
  for (std::vector<Word>& leaders : of[track].leaders) leaders.resize(size);
  found_.resize(std::max(found_.size(), size));
}

std::span<const std::uint32_t> SideNeighbours::find_equal(const Moment& now, const Lane& lane,
                                                          int column, Word mask, Word value) {
  return {found_.data(),
          now.run.kernels.find_equal(lane.view(), column, mask, value, found_.data())};
}

void find_side_neighbours(const Moment& now, const Lanes& lanes, SideNeighbours& neighbours) {
  const int signal = now.rule<Wishes>().signal;
  for (int track = 0; track < lanes.tracks(); ++track) {
    const Lane& lane = lanes[track];
    for (const int side : {slow_side, fast_side}) {
      if (!lanes.has(track + side)) continue;
      now.run.kernels.merge(lane.view(), lanes[track + side].view(),
                            neighbours.of[track].leaders[side_index(side)].data());
      // A signal matters to those two lanes away, who may want the same lane.
      if (signal == no_column || !lanes.has(track + 2 * side)) continue;
      const auto found = neighbours.find_equal(now, lane, signal, ~Word{0}, to_bits(side));
      std::vector<std::uint32_t>& signalling = neighbours.of[track].signalling[side_index(side)];
      signalling.assign(found.begin(), found.end());
      signalling.push_back(static_cast<std::uint32_t>(lane.end()));
    }
  }
}

}  // namespace kilopost
