#include "block.hpp"

namespace kilopost {
namespace {

Surroundings surroundings_of(const Setting& setting, const Loops& loops, const Field& field,
                             Interval own, Step steps, Step now) {
  const Interval held = setting.reach.around(own, steps);
  Interval range{held.from - setting.reach.margin, held.to + (steps + 1) * setting.reach.move};
  if (const Interval road = setting.geometry.extent; !setting.geometry.ring) {
    range = {std::max(range.from, road.from - setting.reach.margin),
             std::min(range.to, road.to + setting.reach.margin)};
  }
  std::vector<Mark> marks;
  loops.add_marks(range, marks);
  field.add_marks(range, marks);
  // As of the step before, so that whatever begins now is still seen to begin.
  return {setting.geometry, range, setting.info.route_reach, std::move(marks), now - 1};
}

}  // namespace

Block::Block(const Setting& setting, Interval stretch, Step steps, Step now)
    : own(stretch),
      loops(setting.scenario, setting.geometry, own),
      field(setting.scenario, setting.geometry, setting.grid, own),
      around(surroundings_of(setting, loops, field, own, steps, now)) {
  for (int track = 0; track < setting.geometry.tracks; ++track) {
    lanes.emplace_back(setting.layout.columns);
  }
}

std::int64_t Block::vehicles(const Layout& layout) const {
  std::int64_t count = 0;
  if (layout.change == no_column) {
    for (const Lane& lane : lanes) count += static_cast<std::int64_t>(lane.size());
  } else {
    for_each_vehicle(*this, layout, [&](Row /*row*/, int /*track*/) { ++count; });
  }
  return count;
}

}  // namespace kilopost
