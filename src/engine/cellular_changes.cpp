// Kukida's lane changes between cells, made at once or after a signal.
#include <algorithm>

#include "kilopost/models/lane_change/lane_change.hpp"
#include "kilopost/models/lists.hpp"
#include "step.hpp"

namespace kilopost {
namespace {

Word kukida_value(const Scope& scope, Row row, Key<Kukida> key) {
  return row[scope.layout.lane_change.of[0][key.index]];
}

bool has_kukida(const Scope& scope, Row row) { return row[scope.layout.lane_change.model] == 0; }

Kukida::Other ahead_of(Row self, Row leader) {
  return {leader.position() - self.position() - 1, leader[speed_column]};
}

Kukida::Other behind(Row self, Row follower) {
  return {self.position() - follower.position() - 1, follower[speed_column]};
}

/// The side that meets equation 1, or 0. Of two, the one with more room, and then by lot.
int wanted_side(const Scope& scope, int track, Row self, std::array<std::size_t, 2>& leaders) {
  int chosen = 0;
  Word best = -1;
  for (const int side : {slow_side, fast_side}) {
    if (track + side < 0 || track + side >= scope.tracks()) continue;
    const Lane& target = scope.lane(track + side);
    std::size_t& leader = leaders[side_index(side)];
    leader = target.first_from(self.position() + 1, leader);
    const Kukida::Other other = ahead_of(self, target[leader]);
    if (Kukida::hinders(other, self[speed_column])) continue;
    const Word room = std::min(other.gap, scope.setting.reach.move);
    if (room > best ||
        (room == best &&
         random_words(scope.info.seed, Purpose::priority, self.id(), scope.info.step)[1] % 2 ==
             0)) {
      chosen = side;
      best = room;
    }
  }
  return chosen;
}

void find_wishes(Scope& scope, Kukida::Timing timing) {
  const Slot& slot = scope.layout.lane_change.of[0][Key<Kukida>("timing").index];
  if (!slot.varies() && slot.value != timing) return;
  for (int track = 0; track < scope.tracks(); ++track) {
    const Lane& lane = scope.lane(track);
    std::array<std::size_t, 2> leaders{};
    for (std::size_t i = lane.first(); i < lane.end(); ++i) {
      const Row self = lane[i];
      if (!Kukida::hinders(ahead_of(self, lane[i + 1]), self[speed_column])) continue;
      if (!has_kukida(scope, self) || self[slot] != timing) continue;
      const int side = wanted_side(scope, track, self, leaders);
      if (side == 0) continue;
      const bool counted = scope.owns(self.position());
      if (counted && scope.warmed_up()) scope.count(self, Count::wishes);
      scope.work.changes.push_back({track, side, i, leaders[side_index(side)], 0, counted});
    }
  }
}

/// Carries out the wishes that pass equation 2 and have an empty cell alongside.
void change_where_safe(Scope& scope) {
  std::vector<LaneChange>& changes = scope.work.changes;
  for (LaneChange& change : changes) {
    const Row self = scope.lane(change.track)[change.index];
    const Lane& target = scope.lane(change.track + change.side);
    change.leader = target.first_from(self.position() + 1, change.leader);
    const Kukida::Other follower = behind(self, target[change.leader - 1]);
    if (follower.gap < 0 || !Kukida::safe(follower, self[speed_column])) change.cancelled = true;
  }
  std::erase_if(changes, [](const LaneChange& change) { return change.cancelled; });
  if (scope.tracks() > 2) settle_rivalries(scope, 0);
  for (const LaneChange& change : changes) {
    const Row row = insert_into_target(scope, change);
    if (change.counted && scope.warmed_up()) scope.count(row, Count::wishes_met);
    scope.scratch(change.track).edits.remove(change.index);
  }
  changes.clear();
}

}  // namespace

void change_cells_at_once(Scope& scope) {
  find_wishes(scope, Kukida::immediate);
  change_where_safe(scope);
  apply_edits(scope);
}

void signal_and_answer(Scope& scope) {
  find_wishes(scope, Kukida::signalled);
  std::vector<Answer>& answers = scope.work.answers;
  for (const LaneChange& change : scope.work.changes) {
    const Row self = scope.lane(change.track)[change.index];
    const int track = change.track + change.side;
    const std::size_t index = scope.lane(track).first_from(self.position(), change.leader) - 1;
    const Row follower = scope.lane(track)[index];
    const Kukida::Other other = behind(self, follower);
    if (index < scope.lane(track).first() || !has_kukida(scope, follower)) continue;
    if (other.gap > kukida_value(scope, follower, "k") * other.speed) continue;
    const Word response = kukida_value(scope, follower, "response");
    Word speed = scope.scratch(track).speeds[index];
    if (response == Kukida::yield) speed = Kukida::yielding_speed(other, self[speed_column]);
    if (response == Kukida::block) {
      speed = Kukida::blocking_speed(other, self[speed_column], follower[scope.layout.max_speed]);
    }
    answers.push_back(
        {track, index, other.gap, speed, other.speed, scope.owns(follower.position())});
  }
  // Of several signals a follower answers the nearest, and of two abreast it takes the lower speed.
  std::sort(answers.begin(), answers.end());
  answers.erase(std::unique(answers.begin(), answers.end(),
                            [](const Answer& a, const Answer& b) {
                              return a.track == b.track && a.index == b.index;
                            }),
                answers.end());
  for (const Answer& answer : answers) {
    scope.scratch(answer.track).speeds[answer.index] = answer.speed;
  }
}

void change_cells_as_signalled(Scope& scope) {
  const Word fastest = scope.work.totals.fastest();
  for (const Answer& answer : scope.work.answers) {
    if (!answer.counted || !scope.warmed_up()) continue;
    const Word speed = scope.lane(answer.track)[answer.index][speed_column];
    ++scope.work.totals.responses(std::min(answer.last_speed, fastest), std::min(speed, fastest));
  }
  scope.work.answers.clear();
  change_where_safe(scope);
}

}  // namespace kilopost
