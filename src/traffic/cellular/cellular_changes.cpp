#include "cellular/cellular_changes.hpp"

#include <algorithm>
#include <cmath>

#include "rules.hpp"

namespace kilopost {
namespace {

Word kukida_value(const Moment& now, ConstRow row, Key<Kukida> key) {
  return row[now.layout.lane_change.of[0][key.index]];
}

bool has_kukida(const Moment& now, ConstRow row) { return row[now.layout.lane_change.model] == 0; }

Kukida::Other ahead_of(ConstRow self, ConstRow leader) {
  return {leader.position() - self.position() - 1, leader[speed_column]};
}

Kukida::Other behind(ConstRow self, ConstRow follower) {
  return {self.position() - follower.position() - 1, follower[speed_column]};
}

/// The side that meets equation 1, or 0. Of two, the one with more room, and then by lot.
int wanted_side(const Moment& now, const Lanes& lanes, int track, ConstRow self,
                std::array<std::size_t, 2>& leaders) {
  int chosen = 0;
  Word best = -1;
  for (const int side : {slow_side, fast_side}) {
    if (!lanes.has(track + side)) continue;
    const Lane& target = lanes[track + side];
    std::size_t& leader = leaders[side_index(side)];
    leader = target.first_from(self.position() + 1, leader);
    const Kukida::Other other = ahead_of(self, target[leader]);
    if (Kukida::hinders(other, self[speed_column])) continue;
    if (target.position(leader - 1) == self.position() &&
        kukida_value(now, self, "alongside") == Kukida::no_wish) {
      continue;
    }
    const Word room = std::min(other.gap, now.run.reach.move);
    if (room > best ||
        (room == best &&
         random_words(now.seed, Purpose::priority, self.id(), now.step)[1] % 2 == 0)) {
      chosen = side;
      best = room;
    }
  }
  return chosen;
}

}  // namespace

CellularChanges::CellularChanges(Declarations& declare)
    : Rule{!declare.continuous && declare.changes_lanes} {
  if (!in_use) return;
  fastest_response = static_cast<int>(declare.move);
  const Ticks answered_within = std::llround(declare.fleet.highest("lane_change.k")) * declare.move;
  const Ticks hop = std::max(Hopping::glance(declare), answered_within + 2);
  // A change takes one hop for the test of safety, and one for the rivals' tests.
  declare.looks(Phase::early_changes, 2 * hop, 2 * hop);
  declare.looks(Phase::wishes, hop, hop);
  declare.looks(Phase::opening_gaps, hop, hop);
  declare.looks(Phase::changes, 2 * hop, 2 * hop);
}

void find_cellular_wishes(const Moment& now, const Lanes& lanes, Kukida::Timing timing,
                          LaneChanges& changes, Tally& tally) {
  const Slot& slot = now.layout.lane_change.of[0][Key<Kukida>("timing").index];
  if (!slot.varies() && slot.value != timing) return;
  for (int track = 0; track < lanes.tracks(); ++track) {
    const Lane& lane = lanes[track];
    std::array<std::size_t, 2> leaders{};
    for (std::size_t i = lane.first(); i < lane.end(); ++i) {
      const ConstRow self = lane[i];
      if (!Kukida::hinders(ahead_of(self, lane[i + 1]), self[speed_column])) continue;
      if (!has_kukida(now, self) || self[slot] != timing) continue;
      const int side = wanted_side(now, lanes, track, self, leaders);
      if (side == 0) continue;
      const bool counted = now.owns(self.position());
      if (counted && now.warmed_up()) tally.count(self, Count::wishes);
      changes.push_back({track, side, i, leaders[side_index(side)], 0, counted});
    }
  }
}

void change_cells_where_safe(const Moment& now, Lanes& lanes, LaneChanges& changes, Edits& edits,
                             Tally& tally) {
  for (LaneChange& change : changes) {
    const ConstRow self = lanes[change.track][change.index];
    const Lane& target = lanes[change.target()];
    change.leader = target.first_from(self.position() + 1, change.leader);
    const Kukida::Other follower = behind(self, target[change.leader - 1]);
    if (follower.gap < 0 || !Kukida::safe(follower, self[speed_column])) change.cancelled = true;
  }
  std::erase_if(changes, [](const LaneChange& change) { return change.cancelled; });
  if (lanes.tracks() > 2) settle_rivalries(now, lanes, 0, changes);
  for (const LaneChange& change : changes) {
    const ConstRow row = insert_into_target(now, change, lanes, edits, tally);
    if (change.counted && now.warmed_up()) tally.count(row, Count::wishes_met);
    edits[change.track].remove(change.index);
  }
  changes.clear();
}

void answer_signals(const Moment& now, const Lanes& lanes, const LaneChanges& changes,
                    LaneArrays& speeds, std::vector<Answer>& answers) {
  answers.clear();
  for (const LaneChange& change : changes) {
    const ConstRow self = lanes[change.track][change.index];
    const int track = change.target();
    const std::size_t index = lanes[track].first_from(self.position(), change.leader) - 1;
    const ConstRow follower = lanes[track][index];
    const Kukida::Other other = behind(self, follower);
    if (index < lanes[track].first() || !has_kukida(now, follower)) continue;
    if (other.gap > kukida_value(now, follower, "k") * other.speed) continue;
    const Word response = kukida_value(now, follower, "response");
    Word speed = speeds[track][index];
    if (response == Kukida::yield) speed = Kukida::yielding_speed(other, self[speed_column]);
    if (response == Kukida::block) {
      speed = Kukida::blocking_speed(other, self[speed_column], follower[now.layout.max_speed]);
    }
    // Section 2.3: an answer skips only anticipation and random braking.
    if (response != Kukida::ignore) {
      speed = std::min(speed, slow_start_limit(now, lanes[track], index));
    }
    answers.push_back({track, index, other.gap, speed, other.speed, now.owns(follower.position())});
  }
  // Of several signals a follower answers the nearest, and of two abreast it takes the lower speed.
  std::sort(answers.begin(), answers.end());
  answers.erase(std::unique(answers.begin(), answers.end(),
                            [](const Answer& a, const Answer& b) {
                              return a.track == b.track && a.index == b.index;
                            }),
                answers.end());
  for (const Answer& answer : answers) {
    speeds[answer.track][answer.index] = answer.speed;
  }
}

void count_answers(const Moment& now, const Lanes& lanes, const std::vector<Answer>& answers,
                   Tally& tally) {
  const Word fastest = tally.totals.fastest();
  for (const Answer& answer : answers) {
    if (!answer.counted || !now.warmed_up()) continue;
    const Word speed = lanes[answer.track][answer.index][speed_column];
    ++tally.totals.responses(std::min(answer.last_speed, fastest), std::min(speed, fastest));
  }
}

}  // namespace kilopost
