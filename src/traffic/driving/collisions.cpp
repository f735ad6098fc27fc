#include "driving/collisions.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

struct Setback {
  Row row;
  Ticks position;
  double speed;
};

void record_collision(const Moment& now, ConstRow follower, ConstRow leader, int track, Ticks from,
                      Tally& tally) {
  if ((follower[identity_column] & identity::in_contact) != 0 || !now.owns(from)) return;
  // Two who change lane together meet in both lanes; it counts where the follower is no shadow.
  if (const auto& manoeuvres = now.rule<Manoeuvres>();
      manoeuvres.is_shadow(follower) &&
      manoeuvres.twin_side(leader) == manoeuvres.twin_side(follower)) {
    return;
  }
  tally.count(follower, Count::collisions);
  const Geometry& geometry = now.run.geometry;
  const Ticks place = geometry.wrap(leader.position() - leader[now.layout.length]);
  tally.collisions.push_back(
      {now.step,
       {static_cast<double>(now.step + 1) * now.dt, geometry.scale.kilopost_m(place),
        geometry.lane_number(track, place), follower.id(),
        static_cast<std::int64_t>(now.class_of(follower)), leader.id(),
        static_cast<std::int64_t>(now.class_of(leader)), follower.speed() - leader.speed()}});
}

void find_overlaps(const Moment& now, int track, Lanes& lanes, std::span<Event> events,
                   std::vector<Setback>& setbacks, Tally& tally) {
  const Layout& layout = now.layout;
  Lane& lane = lanes[track];
  for (Event& event : events) {
    if ((event.flags & Event::may_overlap) == 0) continue;
    const Row follower = lane[event.index];
    const Row leader = lane[event.index + 1];
    const Ticks rear = leader.position() - leader[layout.length];
    if (follower.position() <= rear) continue;
    if ((event.flags & Event::collided) == 0) {
      record_collision(now, follower, leader, track, event.from, tally);
    }
    event.flags |= Event::collided;
    const Setback setback{follower, std::max(rear, event.from),
                          std::min(follower.speed(), leader.speed())};
    if (setback.position == follower.position() && setback.speed == follower.speed()) continue;
    setbacks.push_back(setback);
    const int side = now.rule<Manoeuvres>().twin_side(follower);
    if (side == 0) continue;
    Lane& beside = lanes[track + side];
    for (std::size_t i = beside.first(); i < beside.end(); ++i) {
      if (beside.position(i) == follower.position() && beside[i].id() == follower.id()) {
        setbacks.push_back({beside[i], setback.position, setback.speed});
      }
    }
  }
}

/// A pile-up too deep for one step can leave a vehicle ahead of its leader. They swap places.
void restore_order(int track, Lane& lane, std::span<Event> events, LaneChanges& changes) {
  const auto swap_with_follower = [&](std::size_t index) {
    lane.swap_rows(index - 1, index);
    const auto renumber = [&](auto& other) {
      if (other == index) {
        --other;
      } else if (other == index - 1) {
        ++other;
      }
    };
    for (Event& event : events) renumber(event.index);
    for (LaneChange& change : changes) {
      if (change.track == track) renumber(change.index);
    }
  };
  for (std::size_t i = lane.first(); i < lane.end(); ++i) {
    for (std::size_t j = i; lane.position(j - 1) > lane.position(j); --j) swap_with_follower(j);
  }
}

}  // namespace

void resolve_collisions(const Moment& now, Lanes& lanes, Events& events, LaneChanges& changes,
                        Tally& tally) {
  std::vector<Setback> setbacks;
  for (int depth = 0; depth < Collisions::pile_up_depth; ++depth) {
    setbacks.clear();
    for (int track = 0; track < lanes.tracks(); ++track) {
      find_overlaps(now, track, lanes, events[track].found(), setbacks, tally);
    }
    if (setbacks.empty()) return;
    for (const Setback& setback : setbacks) {
      setback.row[position_column] = std::min(setback.row.position(), setback.position);
      setback.row.set(speed_column, std::min(setback.row.speed(), setback.speed));
    }
  }
  for (int track = 0; track < lanes.tracks(); ++track) {
    restore_order(track, lanes[track], events[track].found(), changes);
  }
}

}  // namespace kilopost
