#include "continuous_step.hpp"

#include "rules.hpp"

namespace kilopost {

ContinuousStep::ContinuousStep(const RunConstants& run)
    : newcomer(static_cast<std::size_t>(run.layout.columns.width())),
      recorded_speeds(replays_speeds(run.fleet) ? run.fleet.kinds().size() : 0),
      commands(run.geometry.tracks),
      neighbours(run.geometry.tracks),
      events(run.geometry.tracks),
      edits(run.geometry.tracks) {}

void ContinuousStep::step(Moment& now, Block& block, Tally& tally, const PhaseWatcher& watcher) {
  Lanes& lanes = block.lanes;
  const bool changes_lanes = now.run.changes_lanes;
  if (now.step >= block.around.next_switch()) {
    block.around.switch_to(now.run.geometry, now.step);
    if (now.step > 0) {  // the initial vehicles start out knowing
      show_switched_signs(now, lanes);
      now.rules.at_switch(now, lanes);
    }
  }
  if (!block.queues.empty()) {
    give_places_on_exits(now, block.queues, lanes);
    hold_outflow(now, block.queues, lanes);
    admit_vehicles(now, lanes, block.queues, newcomer, edits, block.instruments, tally);
    apply_edits(edits, lanes);
    measure_ramp_queues(now, block.queues, tally);
  }
  fit_to(lanes, changes_lanes);
  watcher.ended(Phase::entries);

  if (!recorded_speeds.empty()) {
    look_up_recorded_speeds(now, recorded_speeds);
    now.recorded_speeds = recorded_speeds.data();
  }
  if (changes_lanes) {
    follow_leaders(now, lanes, commands);
    watcher.ended(Phase::following);
    decide_lane_changes(now, lanes, tally, watcher);
  }
  move_vehicles(now, changes_lanes ? &commands : nullptr, lanes, events);
  watcher.ended(Phase::moving);
  resolve_collisions(now, lanes, events, changes, tally);
  watcher.ended(Phase::collisions);
  pass_marks(now, events, lanes, changes, edits, block.instruments, tally);
  watcher.ended(Phase::passing);
  if (changes_lanes) carry_out_lane_changes(now, changes, lanes, edits, tally);
  changes.clear();
  apply_edits(edits, lanes);
  watcher.ended(Phase::changes);
}

/// All changes are decided on the state at the start of the step.
void ContinuousStep::decide_lane_changes(const Moment& now, Lanes& lanes, Tally& tally,
                                         const PhaseWatcher& watcher) {
  find_side_neighbours(now, lanes, neighbours);
  find_wishes(now, neighbours, commands, lanes, wishes);
  follow_lane_orders(now, neighbours, lanes, wishes);
  accept_wishes(now, lanes, wishes, changes);
  watcher.ended(Phase::wishes);
  open_gaps(now, lanes, wishes, commands);
  settle_rivalries(now, lanes, now.sight, changes);
  watcher.ended(Phase::opening_gaps);
  note_cut_ins(now, neighbours, changes, lanes, tally);
  adopt_time_gaps(now, changes, lanes);
  heed_both_lanes(now, changes, lanes, commands);
  join_shadows(now, lanes, neighbours, commands, changes);
  watcher.ended(Phase::merging);
}

void ContinuousStep::fit_to(const Lanes& lanes, bool changes_lanes) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    const std::size_t size = lanes[track].stride();
    if (events[track].buffer.size() >= size) continue;
    events[track].buffer.resize(size);
    if (!changes_lanes) continue;
    commands[track].resize(size);
    neighbours.fit(track, size);
    wishes.buffer.resize(std::max(wishes.buffer.size(), size));
  }
}

}  // namespace kilopost
