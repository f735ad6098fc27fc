// From the commands to the vehicles' new speeds and positions, by kernels/drive.hpp.
#pragma once

#include "kernels/kernels.hpp"
#include "rule.hpp"
#include "scratch.hpp"

namespace kilopost {

struct Moving : Rule {
  static constexpr std::string_view name = "moving";
  static constexpr int revision = 1;

  explicit Moving(Declarations& declare) : Rule{declare.continuous} {
    if (in_use) declare.looks(Phase::moving, 0, declare.move);
  }
};

/// Without commands it works them out in the same pass.
inline void move_vehicles(const Moment& now, const Commands* commands, Lanes& lanes,
                          Events& events) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    events[track].count = now.run.kernels.drive(
        now, lanes[track].view(), commands != nullptr ? (*commands)[track].data() : nullptr,
        events[track].buffer.data());
    lanes[track].seal();
  }
}

}  // namespace kilopost
