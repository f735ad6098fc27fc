#include "kilopost/traffic/reach.hpp"

#include <algorithm>

namespace kilopost {

Interval depended_on(Interval place, std::span<const Look> looks, Phase last) {
  for (int phase = 0; phase <= static_cast<int>(last); ++phase) {
    const Interval before = place;
    for (const Look& look : looks) {
      if (look.phase != static_cast<Phase>(phase)) continue;
      place = {std::min(place.from, before.from - look.behind),
               std::max(place.to, before.to + look.ahead)};
    }
  }
  return place;
}

}  // namespace kilopost
