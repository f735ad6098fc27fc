// Cellular vehicles: their speeds and moves, in whole cells.
#pragma once

#include "rules.hpp"
#include "vehicles.hpp"

namespace kilopost::KILOPOST_WIDTH {

/// See models/cellular/cellular.hpp.
template <class Group>
struct Cells {
  const StepInfo& info;
  const Group& self;
  KeptDraws draws;

  [[nodiscard]] Whole speed(int leaders) const { return self.shifted(leaders).speeds; }
  [[nodiscard]] Whole room(int leaders) const {
    return self.shifted(leaders).position() - self.position() - leaders;
  }
  [[nodiscard]] std::array<Whole, 4> random_words(Purpose purpose) const {
    return kilopost::random_words(info.seed, purpose, self.id(), info.step);
  }
  /// One word a step, so a draw of four serves four steps.
  [[nodiscard]] Whole random_word() const {
    Word* kept = draws.words + self.place.index;
    if (!draws.valid) {
      const std::array<Whole, 4> words =
          kilopost::random_words(info.seed, Purpose::slowdown, self.id(), info.step >> 2);
      store(words[0] ^ shift_left<32>(words[1]), kept);
      store(words[2] ^ shift_left<32>(words[3]), kept + self.stride);
    }
    const Whole pair = load((info.step & 2) == 0 ? kept : kept + self.stride);
    return (info.step & 1) == 0 ? pair & low_half : shift_right<32>(pair);
  }
};

template <class Group>
Whole intended_speed(const StepInfo& info, const Group& self, KeptDraws draws) {
  return by_model<CellularModels>(
      self, self.layout.following, Whole(0),
      [&]<class M>(M /*model*/, const ModelSlots& slots, Mask /*uses*/) {
        return M::template intended_speed<Whole>(parameters_of<M, Whole>(self, slots),
                                                 Cells<Group>{info, self, draws});
      });
}

[[gnu::flatten]] inline void intend(const StepInfo& info, ConstLaneView lane, KeptDraws draws,
                                    Word* speeds) {
  for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
    store(intended_speed(info, vehicles_at<false>(info.layout, lane, i), draws), speeds + i);
  }
}

/// `sure` becomes the cells that each vehicle moves: v = min(v, gap + what its leader is sure to
/// move), nested as deep as the vehicle anticipates.
[[gnu::flatten]] inline void avoid_collisions(const StepInfo& info, ConstLaneView lane,
                                              const Word* speeds, Word* sure) {
  for (int depth = 0; depth <= info.rule<Hopping>().deepest_anticipation; ++depth) {
    for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
      const auto self = vehicles_at<false>(info.layout, lane, i);
      const Whole gap = gap_between(self, self.shifted(1));
      if (depth == 0) {
        store(min(load(speeds + i), gap), sure + i);
      } else {
        const Whole deeper = min(load(speeds + i), gap + load(sure + i + 1));
        store(select(self.whole(self.layout.anticipation) >= depth, deeper, load(sure + i)),
              sure + i);
      }
    }
    sure[lane.end] = 0;
  }
}

[[gnu::flatten]] inline std::size_t hop(const StepInfo& info, LaneView lane, KeptDraws draws,
                                        const Word* speeds, Word* room, Event* events) {
  if (speeds != nullptr) avoid_collisions(info, lane, speeds, room);
  std::size_t found = 0;
  for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
    const auto self = vehicles_at<false>(info.layout, lane, i);
    const Whole speed = speeds != nullptr ? load(room + i) : intended_speed(info, self, draws);
    const Whole to = self.position() + speed;
    for_each_set(bits_of(to + 1 > self.state(mark_column)), lane, i, [&](std::size_t n) {
      events[found++] = {static_cast<std::uint32_t>(i + n), 0, lane.words[i + n]};
    });
    set_column(lane, position_column, i, to);
    set_column(lane, speed_column, i, speed);
  }
  return found;
}

}  // namespace kilopost::KILOPOST_WIDTH
