#pragma once

#include "kilopost/models/cellular/cellular.hpp"

namespace kilopost {

struct Snfs : Model {
  static constexpr std::array parameters{
      max_speed_parameter(5),
      Parameter{"S", Unit::whole_number, 2, 1, most_leaders_seen, "how many leaders are watched"},
      Parameter{"G", Unit::cells, 15, 0, 1000, "the gap from which a vehicle is free"},
      Parameter{"q", Unit::fraction, 0.99, 0, 1, "the chance of starting slowly"},
      Parameter{"r", Unit::fraction, 0.99, 0, 1, "the chance of watching S leaders, not one"},
      Parameter{"P1", Unit::fraction, 0.999, 0, 1, "the chance of not braking when free"},
      Parameter{"P2", Unit::fraction, 0.99, 0, 1, "the same, when slower than the leader"},
      Parameter{"P3", Unit::fraction, 0.98, 0, 1, "the same, at the leader's speed"},
      Parameter{"P4", Unit::fraction, 0.01, 0, 1, "the same, when faster than the leader"}};
  static constexpr ModelInfo info{"snfs",
                                  Role::following,
                                  Family::cellular,
                                  "Revised S-NFS: slow starts, anticipation, braking by situation",
                                  "Kokubo, Tanimoto and Hagishima 2011, as in Fujiki et al.",
                                  parameters};

  static constexpr std::array<std::string_view, 1> derived{"anticipation"};
  static void derive(auto& p) { p["anticipation"] = p["S"] - 1; }

  /// The empty cells up to the last leader that is watched.
  template <class Whole>
  struct Rooms {
    Whole now;
    Whole slow_start;  // those of a step ago, where rule 2 applies
  };

  template <class Whole>
  static Rooms<Whole> rooms(const auto& p, const auto& cells, const std::array<Whole, 4>& words) {
    const Whole watched = select(words[0] < p["r"], p["S"], Whole(1));
    Whole room = cells.room(1);
    Whole watched_speed = cells.speed(1);
    for (int n = 2; n <= most_leaders_seen && any(watched >= n); ++n) {
      room = select(watched == n, cells.room(n), room);
      watched_speed = select(watched == n, cells.speed(n), watched_speed);
    }
    const Whole last_room = max(room - watched_speed + cells.speed(0), Whole(0));
    return {room, select(words[1] < p["q"], last_room, Whole(no_limit))};
  }

  /// Rule 2 alone.
  template <class Whole>
  static Whole slow_start_limit(const auto& p, const auto& cells) {
    return rooms<Whole>(p, cells, cells.random_words(Purpose::snfs)).slow_start;
  }

  /// Rules 1 to 4. Rule 5, which prevents collisions, is the engine's use of `anticipation`.
  template <class Whole>
  static Whole intended_speed(const auto& p, const auto& cells) {
    const auto words = cells.random_words(Purpose::snfs);
    const Whole last = cells.speed(0);
    const Whole leader = cells.speed(1);
    const auto free = cells.room(1) >= p["G"];
    const Rooms<Whole> room = rooms<Whole>(p, cells, words);

    Whole speed = select(free || last <= leader, min(last + 1, p["max_speed"]), last);
    speed = min(speed, min(room.slow_start, room.now));
    const Whole near = select(last < leader, p["P2"], select(last == leader, p["P3"], p["P4"]));
    return select(words[2] >= select(free, p["P1"], near) && speed >= 2, speed - 1, speed);
  }
};

}  // namespace kilopost
