// What happens to a vehicle at the marks that it passes, and the measures of its safety.
#include <algorithm>

#include "heeding.hpp"

namespace kilopost {
namespace {

/// One vehicle's way through one step. Within it the vehicle is taken to move evenly.
class Passage {
 public:
  Passage(Scope& scope, Row row, int track, Ticks from, double speed)
      : scope_(scope),
        layout_(scope.layout),
        row_(row),
        track_(home_track(layout_, row, track)),
        real_(track_ == track),
        counted_(real_ && scope.owns(from)),
        from_(from),
        to_(row.position()),
        length_(row[layout_.length]),
        speed_(speed) {}

  void note_safety(std::uint32_t flags) {
    Word& word = row_[identity_column];
    const bool hard = (flags & Event::hard_braking) != 0;
    if (counted_ && scope_.warmed_up()) {
      if ((flags & Event::close) != 0) scope_.count(row_, Count::close_steps);
      if (hard) scope_.count(row_, Count::hard_braking_steps);
      if (hard && (word & identity::braking_hard) == 0) scope_.count(row_, Count::hard_brakings);
    }
    word = (word & ~(identity::braking_hard | identity::in_contact)) |
           (hard ? identity::braking_hard : 0) |
           ((flags & Event::collided) != 0 ? identity::in_contact : 0);
  }

  /// Returns false if the vehicle has left the road.
  bool pass_marks() {
    bool covering = false;
    if (to_ >= row_[mark_column]) {
      if ((row_[identity_column] & identity::easing) != 0) {
        heed_speed_limit(scope_, row_, scope_.info.step + 1);
      }
      const Mark* mark = scope_.block.around.first_mark_after(from_ - length_);
      for (; mark->at <= to_; ++mark) {
        if (mark->kind == Mark::Kind::detector) {
          covering = covering || mark->at > to_ - length_;
          measure(*mark);
        } else if (mark->at > from_ && !pass(*mark)) {
          return false;
        }
      }
      row_[mark_column] = std::min(mark->at, covering ? -far_away : far_away);
    }
    if ((row_[identity_column] & identity::flags) != 0) row_[mark_column] = -far_away;
    return true;
  }

  /// The marks between an entry and the place where the vehicle starts out.
  void pass_entry_marks(double steps_ago) {
    began_ = -steps_ago;
    lasted_ = steps_ago;
    scope_.block.field.note(-1, from_, scope_.field_clock + fine(began_));
    for (const Mark* mark = scope_.block.around.first_mark_after(from_ - 1); mark->at <= to_;
         ++mark) {
      if (mark->kind == Mark::Kind::detector && mark->index != Mark::foreign) {
        scope_.block.loops.count(static_cast<std::size_t>(mark->index), track_, speed_);
        if (to_ > mark->at && speed_ > 0) {
          const double metres = scope_.scale().metres(std::min(to_ - mark->at, length_));
          cover(*mark, metres / speed_ / scope_.info.dt);
        }
      } else if (mark->at > from_ && mark->kind != Mark::Kind::exit) {
        pass(*mark);
      }
    }
    if (layout_.goal_at != no_column && row_[layout_.goal_at] <= to_) choose_goal(scope_, row_);
  }

 private:
  /// The share of the step that had gone when the front was here.
  [[nodiscard]] double share_at(Ticks position) const {
    return static_cast<double>(position - from_) / static_cast<double>(to_ - from_);
  }
  [[nodiscard]] std::int64_t field_time(Ticks position) const {
    return scope_.field_clock + fine(began_ + lasted_ * share_at(position));
  }

  void cover(const Mark& detector, double steps) const {
    scope_.block.loops.cover(static_cast<std::size_t>(detector.index), track_, steps,
                             scope_.scale().metres(length_));
  }

  void measure(const Mark& detector) const {
    if (!real_ || detector.index == Mark::foreign) return;
    if (detector.at > from_) {
      scope_.block.loops.count(static_cast<std::size_t>(detector.index), track_, speed_);
    }
    const Ticks covered = std::min(to_, detector.at + length_) - std::max(from_, detector.at);
    cover(detector, to_ > from_ ? share_at(from_ + covered) : 1.0);
  }

  bool pass(const Mark& mark) {
    const auto index = static_cast<std::size_t>(mark.index);
    const Step next_step = scope_.info.step + 1;
    switch (mark.kind) {
      case Mark::Kind::field_edge:
        if (real_ && mark.index != Mark::foreign) {
          scope_.block.field.cross(index, field_time(mark.at));
        }
        break;
      case Mark::Kind::grade:
        if (layout_.grade_from != no_column) heed_grade(scope_, row_, index, mark.at);
        break;
      case Mark::Kind::speed_limit:
        heed_speed_limit(scope_, row_, next_step);
        break;
      case Mark::Kind::obstacle_in_sight:
        row_[layout_.stop_at] = obstacle_for(scope_, row_, track_, next_step);
        break;
      case Mark::Kind::exit_in_sight:
        consider_exit(scope_, row_, index, mark.at + scope_.scale().ticks(exit_sight_m));
        break;
      case Mark::Kind::exit:
        return pass_exit(mark);
      case Mark::Kind::road_end:
        return pass_road_end(mark);
      case Mark::Kind::detector:
      case Mark::Kind::horizon:
        break;
    }
    return true;
  }

  bool pass_exit(const Mark& mark) {
    if (row_[layout_.goal_at] != mark.at) return true;
    if (track_ == row_[layout_.goal_at + 1]) {
      leave(mark, mark.index);
      return false;
    }
    if (counted_) scope_.count(row_, Count::missed_exits);
    auto origin = row_.get<TripOrigin>(layout_.trip_origin);
    if (origin.missed_exits < INT16_MAX) ++origin.missed_exits;
    row_.set(layout_.trip_origin, origin);
    choose_goal(scope_, row_);
    return true;
  }

  bool pass_road_end(const Mark& mark) {
    const Geometry& geometry = scope_.setting.geometry;
    if (!geometry.ring) {
      leave(mark, road_terminus);
      return false;
    }
    const Scale& scale = geometry.scale;
    if (counted_ && scope_.warmed_up()) {
      scope_.count(row_, Count::coarse_distance,
                   scale.coarse(geometry.extent.to) - scale.coarse(geometry.extent.from));
    }
    if (layout_.distance_offset != no_column) {
      row_.set(layout_.distance_offset,
               row_.get(layout_.distance_offset) + scale.metres(geometry.extent.length()));
    }
    return true;
  }

  void leave(const Mark& mark, std::int64_t exit) {
    if (!real_) return;
    // Its rear has yet to clear the loops under it; it is taken to do so at its present speed.
    for (const Mark* loop = scope_.block.around.first_mark_after(to_ - length_); loop <= &mark;
         ++loop) {
      if (loop->kind != Mark::Kind::detector || loop->index == Mark::foreign) continue;
      cover(*loop, std::min(share_at(from_ + (loop->at + length_ - to_)), 2 / scope_.info.dt));
    }
    if (exit != road_terminus) scope_.block.field.note(1, mark.at, field_time(mark.at));
    if (counted_) record_trip(scope_, row_, {track_, mark.at, share_at(mark.at), exit});
  }

  Scope& scope_;
  const Layout& layout_;
  Row row_;
  int track_;
  bool real_;     // not a shadow
  bool counted_;  // in this block's totals
  Ticks from_;
  Ticks to_;
  Ticks length_;
  double speed_;
  double began_ = 0;  // in steps from the start of this one
  double lasted_ = 1;
};

}  // namespace

void pass_marks(Scope& scope, int track) {
  const Lane& lane = scope.lane(track);
  Workspace::Track& scratch = scope.scratch(track);
  const double speed_per_tick = scope.info.tick / scope.info.dt;
  for (const Event& event : scratch.found()) {
    const Row row = lane[event.index];
    Passage passage(scope, row, track, event.from,
                    static_cast<double>(row.position() - event.from) * speed_per_tick);
    passage.note_safety(event.flags);
    if (passage.pass_marks()) continue;
    scratch.edits.remove(event.index);
    for (LaneChange& change : scope.work.changes) {
      if (change.track == track && change.index == event.index) change.cancelled = true;
    }
  }
}

void note_entry(Scope& scope, Row row, const Stream& stream, Ticks entry, double steps_ago) {
  const Step step = scope.info.step;
  Passage(scope, row, stream.track, entry, speed_m_s(scope.setting, row))
      .pass_entry_marks(steps_ago);
  if (scope.layout.entry_time != no_column) {
    row.set(scope.layout.entry_time, static_cast<double>(step) - steps_ago);
  }
  if (!scope.owns(entry)) return;
  scope.count(row, Count::entered);
  scope.count(row, Count::updates, -step);
  if (scope.warmed_up()) {
    scope.count(row, Count::fine_steps, fine(steps_ago) - fine(static_cast<double>(step)));
    scope.count(row, Count::coarse_distance, -scope.scale().coarse(entry));
  }
}

}  // namespace kilopost
