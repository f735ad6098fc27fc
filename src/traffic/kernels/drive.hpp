// Continuous vehicles: from a driver's command to the vehicle's move.
#pragma once

#include "kilopost/models/vehicle.hpp"
#include "rules.hpp"
#include "vehicles.hpp"

namespace kilopost::KILOPOST_WIDTH {

/// What the rules' hooks know as `self`: a pack of vehicles whose own state they may set.
template <bool Plain>
struct Drivers : Vehicles<Consecutive, Plain> {
  const StepInfo& info;
  const Ruler& ruler;
  LaneView lane;
  Real asked = 0.0;  // in `influence`: the command before any rule's

  void set(int column, auto value) const { set_column(lane, column, this->place.index, value); }
  [[nodiscard]] Real metres(Whole ticks) const { return ruler.metres(ticks); }
  [[nodiscard]] Real random_fraction(Purpose purpose) const {
    return kilopost::random_fraction(info.seed, purpose, this->id(), info.step);
  }
  /// Its values mean nothing where it is out of sight.
  [[nodiscard]] Vehicles<Consecutive, Plain> leader() const { return this->shifted(1); }
  /// Bumper to bumper, in metres. Infinite out of sight.
  [[nodiscard]] Real gap() const { return ruler.seen(gap_between(*this, leader())); }
};

template <class Following>
[[gnu::noinline, gnu::flatten]] void follow(const StepInfo& __restrict info,
                                            const Layout& __restrict layout,
                                            const Rules& __restrict rules, LaneView lane,
                                            Word* acceleration) {
  const Ruler ruler(info);
  for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
    const auto self = vehicles_at<Following::plain>(layout, lane, i);
    const Drivers<Following::plain> drivers{self, info, ruler, lane};
    const Situation<Real> situation = situation_of(info, ruler, self, self.shifted(1));
    store(to_bits(rules.react(drivers, Following::acceleration(self, situation))),
          acceleration + i);
  }
}

/// Goes from the back to the front, so each vehicle sees its leader before that moves.
template <class Following, bool Influenced>
[[gnu::noinline, gnu::flatten]] std::size_t drive(const StepInfo& __restrict info,
                                                  const Layout& __restrict layout,
                                                  const Rules& __restrict rules, LaneView lane,
                                                  const Word* commands, Event* events) {
  const Ruler ruler(info);
  const Real dt = info.dt;
  const Safety& thresholds = rules.get<SafetyMeasures>().thresholds;
  const Real time_to_collision = thresholds.time_to_collision;
  const Real hard_loss = thresholds.hard_braking * info.dt;
  std::size_t found = 0;
  for (std::size_t i = first_vector(lane); i < lane.end; i += width) {
    const auto self = vehicles_at<Following::plain>(layout, lane, i);
    Drivers<Following::plain> drivers{self, info, ruler, lane};
    const Situation<Real> situation = situation_of(info, ruler, self, self.shifted(1));
    Real command = commands != nullptr
                       ? from_bits(load(commands + i))
                       : rules.react(drivers, Following::acceleration(self, situation));
    drivers.asked = command;
    if constexpr (Influenced) command = rules.influence(drivers, command);
    const Motion<Real> motion =
        integrate<Real>(situation.speed, max(command, -self.real(layout.max_decel)),
                        self.real(layout.step_weight), dt);
    if constexpr (Influenced) rules.before_move(drivers, motion);
    const Whole moved = ruler.ticks(motion.distance);
    const Whole to = self.position() + moved;

    // A leader never reverses, so only one who passes where its rear was can have hit it.
    const Mask may_overlap = moved > gap_between(self, self.shifted(1));
    const Mask close = situation.gap < time_to_collision * situation.closing_speed();
    const Mask hard = situation.speed - motion.speed > hard_loss;
    const unsigned bits = bits_of(to + 1 > self.state(mark_column) || may_overlap || close || hard);
    if (bits != 0) [[unlikely]] {
      for_each_set(bits, lane, i, [&](std::size_t n) {
        const auto flag = [&](Mask mask, Event::Flag value) {
          return (bits_of(mask) >> n & 1U) * value;
        };
        events[found++] = {static_cast<std::uint32_t>(i + n),
                           flag(may_overlap, Event::may_overlap) | flag(close, Event::close) |
                               flag(hard, Event::hard_braking),
                           lane.words[i + n]};
      });
    }
    drivers.set(position_column, to);
    drivers.set(speed_column, motion.speed);
  }
  return found;
}

}  // namespace kilopost::KILOPOST_WIDTH
