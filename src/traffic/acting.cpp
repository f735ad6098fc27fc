#include "kilopost/traffic/acting.hpp"

#include "kilopost/scenario/actions.hpp"
#include "rules.hpp"

namespace kilopost {
namespace {

void take_order(const Moment& now, const Order& order, int track, Row row) {
  if (order.kind == Order::Kind::acceleration) {
    row.set(now.rule<OrderedAcceleration>().acceleration, order.value);
  } else if (order.kind == Order::Kind::lane) {
    now.rule<OrderedLanes>().take(now.run.geometry, order, row);
  } else {
    now.rule<OrderedAims>().take(now.layout, order, row);
    now.rules.at_sign(now, now.rule<Manoeuvres>().home_track(row, track), now.step, row);
  }
}

}  // namespace

void adapt_entries(const RunConstants& run, Block& block) {
  for (EntryQueue& queue : block.queues) {
    if (!queue.is_entry()) continue;
    const Stream& stream = run.rules->get<Entries>().stream_of(queue);
    queue.meter_rate = rate_to_go_on_with(stream.meter, queue.meter_rate);
    if (stream.by_gap()) continue;
    queue.arriving.seconds = stream.time_of(queue.arriving.demand);
    if (queue.waiting() == 0) queue.entering = queue.arriving;
  }
}

void show_first_signs(const RunConstants& run, Block& block) {
  const Moment now(run, block, 0);
  block.around.switch_to(run.geometry, 0);
  show_switched_signs(now, block.lanes);
  now.rules.at_switch(now, block.lanes);
}

void give_orders(const RunConstants& run, std::span<const Order> orders, Step step, Block& block) {
  const Moment now(run, block, step);
  for (int track = 0; track < block.lanes.tracks(); ++track) {
    block.lanes[track].for_each_within(block.own, [&](Row row) {
      for (const Order& order : orders_for(orders, row.id())) {
        take_order(now, order, track, row);
      }
    });
  }
}

}  // namespace kilopost
