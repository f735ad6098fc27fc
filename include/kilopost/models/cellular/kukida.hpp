#pragma once

#include "kilopost/models/cellular/cellular.hpp"

namespace kilopost {

struct Kukida : Model {
  enum Timing : std::uint8_t { immediate, signalled };
  enum Response : std::uint8_t { ignore, yield, block };
  enum Alongside : std::uint8_t { wish, no_wish };
  static constexpr std::array<std::string_view, 2> timings{"immediate", "signalled"};
  static constexpr std::array<std::string_view, 3> responses{"ignore", "yield", "block"};
  static constexpr std::array<std::string_view, 2> alongsides{"wish", "no_wish"};
  static constexpr std::array parameters{
      Parameter{"timing", Unit::choice, immediate, 0, 1,
                "signalled: signal, let everyone move, then test safety", timings},
      Parameter{"response", Unit::choice, ignore, 0, 2, "to a signal just ahead", responses},
      Parameter{"k", Unit::whole_number, 1, 0, 10, "a signal is answered within k v cells"},
      Parameter{"alongside", Unit::choice, wish, 0, 1,
                "whether a driver with another car beside it still wishes to change", alongsides}};
  static constexpr ModelInfo info{"kukida",
                                  Role::lane_change,
                                  Family::cellular,
                                  "change on gaps and speed differences, at once or after a signal",
                                  "Kukida, Tanimoto and Hagishima 2011; Fujiki et al.",
                                  parameters};
  static constexpr int revision = 2;

  /// Another vehicle, as the changer sees it.
  struct Other {
    std::int64_t gap;  // empty cells between them
    std::int64_t speed;
  };

  /// Equation 1 is this for the own lane's leader, and not this for the target lane's.
  static bool hinders(Other leader, std::int64_t speed) {
    return leader.gap <= speed - leader.speed;
  }

  /// Equation 2.
  static bool safe(Other follower, std::int64_t speed) {
    return follower.gap >= follower.speed - speed;
  }

  /// Equations 3 and 4.
  static std::int64_t yielding_speed(Other follower, std::int64_t speed) {
    return follower.speed > speed ? speed : max(follower.speed - 1, std::int64_t{0});
  }

  /// Equations 5 and 6.
  static std::int64_t blocking_speed(Other follower, std::int64_t speed, std::int64_t max_speed) {
    const std::int64_t alongside = follower.gap + speed + 1;
    return follower.speed < alongside ? min(max_speed, alongside) : follower.speed;
  }
};

}  // namespace kilopost
