#include "lane_changes/rivalries.hpp"

#include <algorithm>
#include <utility>

#include "kilopost/models/random.hpp"

namespace kilopost {

void settle_rivalries(const Moment& now, const Lanes& lanes, Ticks within, LaneChanges& changes) {
  if (changes.size() < 2) return;
  const auto row_of = [&](const LaneChange& change) { return lanes[change.track][change.index]; };
  const auto gap_of = [](const LaneChange& change) {
    return std::pair(change.target(), change.leader);
  };
  const auto lot = [&](ConstRow row) {
    return std::pair(random_words(now.seed, Purpose::priority, row.id(), now.step)[0], row.id());
  };
  std::sort(changes.begin(), changes.end(), [&](const LaneChange& a, const LaneChange& b) {
    return std::pair(gap_of(a), row_of(a).position()) < std::pair(gap_of(b), row_of(b).position());
  });
  for (auto one = changes.begin(); one != changes.end(); ++one) {
    for (auto other = one + 1; other != changes.end() && gap_of(*other) == gap_of(*one) &&
                               row_of(*other).position() - row_of(*one).position() <= within;
         ++other) {
      if (row_of(*one).id() == row_of(*other).id()) continue;  // itself, a lap on
      (lot(row_of(*one)) < lot(row_of(*other)) ? one : other)->cancelled = true;
    }
  }
  std::erase_if(changes, [](const LaneChange& change) { return change.cancelled; });
}

}  // namespace kilopost
