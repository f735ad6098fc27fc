#include "cellular_step.hpp"

#include "rules.hpp"

namespace kilopost {

CellularStep::CellularStep(const RunConstants& run)
    : newcomer(static_cast<std::size_t>(run.layout.columns.width())),
      draws(run.geometry.tracks),
      speeds(run.geometry.tracks),
      sure_moves(run.geometry.tracks),
      events(run.geometry.tracks),
      edits(run.geometry.tracks) {}

void CellularStep::step(Moment& now, Block& block, Tally& tally, const PhaseWatcher& watcher) {
  Lanes& lanes = block.lanes;
  const bool changes_lanes = now.run.changes_lanes;
  if (!block.queues.empty()) {
    admit_vehicles(now, lanes, block.queues, newcomer, edits, block.instruments, tally);
    rearrange(lanes);
  }
  watcher.ended(Phase::entries);
  if (changes_lanes) {
    find_cellular_wishes(now, lanes, Kukida::immediate, changes, tally);
    change_cells_where_safe(now, lanes, changes, edits, tally);
    rearrange(lanes);
    watcher.ended(Phase::early_changes);
  }
  fit_to(lanes);

  draws.begin_step(now.step);
  const bool in_two_passes = changes_lanes || now.rule<Hopping>().deepest_anticipation > 0;
  if (in_two_passes) {
    intend_speeds(now, lanes, draws, speeds);
    watcher.ended(Phase::following);
  }
  if (changes_lanes) {
    find_cellular_wishes(now, lanes, Kukida::signalled, changes, tally);
    watcher.ended(Phase::wishes);
    answer_signals(now, lanes, changes, speeds, answers);
    watcher.ended(Phase::opening_gaps);
  }
  hop_vehicles(now, in_two_passes ? &speeds : nullptr, draws, sure_moves, lanes, events);
  watcher.ended(Phase::moving);
  pass_marks(now, events, lanes, changes, edits, block.instruments, tally);
  watcher.ended(Phase::passing);
  if (changes_lanes) {
    count_answers(now, lanes, answers, tally);
    change_cells_where_safe(now, lanes, changes, edits, tally);
  }
  rearrange(lanes);
  watcher.ended(Phase::changes);
}

void CellularStep::rearrange(Lanes& lanes) {
  if (apply_edits(edits, lanes)) draws.rearranged = true;
}

void CellularStep::fit_to(const Lanes& lanes) {
  for (int track = 0; track < lanes.tracks(); ++track) {
    const std::size_t size = lanes[track].stride();
    if (events[track].buffer.size() >= size) continue;
    events[track].buffer.resize(size);
    speeds[track].resize(size);
    sure_moves[track].resize(size);
    draws.words[track].resize(2 * size);
  }
}

}  // namespace kilopost
