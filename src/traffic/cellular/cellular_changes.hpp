// Kukida's lane changes between cells, made at once or after a signal.
#pragma once

#include "kilopost/models/cellular/kukida.hpp"
#include "kilopost/traffic/tally.hpp"
#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct CellularChanges : Rule {
  static constexpr std::string_view name = "cellular_changes";
  static constexpr int revision = 1;

  int fastest_response = -1;  // the highest speed of a follower that may see a signal

  explicit CellularChanges(Declarations& declare);
};

/// A follower's answer to a signal.
struct Answer {
  int track = 0;
  std::size_t index = 0;
  Word gap = 0;
  Word speed = 0;
  Word last_speed = 0;
  bool counted = false;

  auto operator<=>(const Answer&) const = default;
};

/// Lists the changes that the drivers with this timing want.
void find_cellular_wishes(const Moment& now, const Lanes& lanes, Kukida::Timing timing,
                          LaneChanges& changes, Tally& tally);

/// Changes the intended speeds of those who answer a signal.
void answer_signals(const Moment& now, const Lanes& lanes, const LaneChanges& changes,
                    LaneArrays& speeds, std::vector<Answer>& answers);
/// Once the vehicles have moved.
void count_answers(const Moment& now, const Lanes& lanes, const std::vector<Answer>& answers,
                   Tally& tally);

/// Carries out the changes that pass equation 2 and have an empty cell alongside, and clears all.
void change_cells_where_safe(const Moment& now, Lanes& lanes, LaneChanges& changes, Edits& edits,
                             Tally& tally);

}  // namespace kilopost
