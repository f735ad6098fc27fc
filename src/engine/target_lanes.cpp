// Who gets a gap, and the move into it: the same for continuous and cellular vehicles.
#include <algorithm>
#include <utility>

#include "kilopost/models/random.hpp"
#include "step.hpp"

namespace kilopost {

void settle_rivalries(Scope& scope, Ticks within) {
  std::vector<LaneChange>& changes = scope.work.changes;
  if (changes.size() < 2) return;
  const auto row_of = [&](const LaneChange& change) {
    return scope.lane(change.track)[change.index];
  };
  const auto gap_of = [](const LaneChange& change) {
    return std::pair(change.track + change.side, change.leader);
  };
  const auto lot = [&](Row row) {
    return std::pair(random_words(scope.info.seed, Purpose::priority, row.id(), scope.info.step)[0],
                     row.id());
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

Row insert_into_target(Scope& scope, const LaneChange& change) {
  const Layout& layout = scope.layout;
  const Lane& lane = scope.lane(change.track);
  const int target = change.track + change.side;
  const Row row = lane[change.index];
  if (change.counted) scope.count(row, Count::lane_changes);
  if (layout.trip_counts != no_column) {
    auto counts = row.get<TripCounts>(layout.trip_counts);
    ++counts.lane_changes;
    row.set(layout.trip_counts, counts);
  }
  const std::span<Word> copy = scope.scratch(target).edits.insert(
      scope.lane(target).first_from(row.position(), change.leader), row.position(), row.id(),
      layout.columns);
  lane.read_row(change.index, copy);
  return {copy.data()};
}

}  // namespace kilopost
