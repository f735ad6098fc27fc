#include "kilopost/traffic/populate.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

void place(const Moment& now, Word id, std::size_t vehicle_class, Origin origin, Ticks position,
           Word speed, std::span<Word> row) {
  now.run.fleet.draw(id, vehicle_class, row);
  row[position_column] = position;
  row[speed_column] = speed;
  now.rules.start(now, origin, Row{row.data()});
}

}  // namespace

void populate(const RunConstants& run, Placement& placement, Block& block, Tally& tally) {
  const Moment now(run, block, 0);
  std::vector<Word> row(static_cast<std::size_t>(run.layout.columns.width()));
  std::vector<Placement::Placed> placed;
  for (int track = 0; track < block.lanes.tracks(); ++track) {
    placement.find(track, block.own, placed);
    Lane& lane = block.lanes[track];
    lane.grow(0, placed.size());
    for (std::size_t index = lane.first(); const Placement::Placed& vehicle : placed) {
      const Word speed = run.scenario.road.is_cellular() ? now.scale().ticks(vehicle.speed * now.dt)
                                                         : to_bits(vehicle.speed);
      place(now, vehicle.id, vehicle.vehicle_class, {track, placed_at_start}, vehicle.position,
            speed, row);
      ++tally.totals(vehicle.vehicle_class, Count::initial);
      lane.write_row(index++, row);
    }
  }
  block.queues = now.rule<Entries>().empty_queues(block.own);
  ExitQueues::add_empty(run, block.own, block.queues);
  LimitedOutflow::add_empty(run, block.own, block.queues);
}

void fill_afresh(const RunConstants& run, const Block& block, Step step, int track,
                 std::span<Word> row) {
  const Word word = row[identity_column];
  place(Moment(run, block, step), identity::id(word), run.fleet.class_of(word),
        {track, placed_at_start, true}, row[position_column], row[speed_column], row);
}

}  // namespace kilopost
