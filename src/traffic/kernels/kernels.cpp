#include "drive.hpp"
#include "hop.hpp"
#include "neighbours.hpp"
#include "wish.hpp"

namespace kilopost::KILOPOST_WIDTH {
namespace {

using Inlined = ModelList<Idm, IdmPlus, Gm>;

void follow_any(const StepInfo& info, LaneView lane, Word* acceleration) {
  with_following(info.layout, Inlined{}, [&]<class Following>(Following /*form*/) {
    follow<Following>(info, info.layout, info.rules, lane, acceleration);
  });
}

std::size_t drive_any(const StepInfo& info, LaneView lane, const Word* commands, Event* events) {
  return with_following(info.layout, Inlined{}, [&]<class Following>(Following /*form*/) {
    return info.rules.influenced()
               ? drive<Following, true>(info, info.layout, info.rules, lane, commands, events)
               : drive<Following, false>(info, info.layout, info.rules, lane, commands, events);
  });
}

}  // namespace

const Kernels& kernels() {
  static constexpr Kernels table{follow_any, merge, find_equal, wish_any, drive_any, intend, hop};
  return table;
}

}  // namespace kilopost::KILOPOST_WIDTH
