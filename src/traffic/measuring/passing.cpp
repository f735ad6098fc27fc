#include "measuring/passing.hpp"

#include <algorithm>

#include "rules.hpp"

namespace kilopost {
namespace {

/// The start of the step, as the field counts time.
std::int64_t field_clock(const Moment& now) {
  const auto& field = now.run.scenario.output.field;
  return field ? fine(static_cast<double>(now.step % field->dt)) : 0;
}

/// What the passages of one step write to.
struct Gauges {
  Loops& loops;
  Field& field;
  Tally& tally;
  std::int64_t field_clock;
};

/// One vehicle's way through one step. Within it the vehicle is taken to move evenly.
class Passage {
 public:
  Passage(const Moment& now, const Gauges& gauges, Row row, int track, Ticks from, double speed)
      : now_(now),
        gauges_(gauges),
        row_(row),
        track_(now.rule<Manoeuvres>().home_track(row, track)),
        real_(track_ == track),
        counted_(real_ && now.owns(from)),
        from_(from),
        to_(row.position()),
        length_(row[now.layout.length]),
        speed_(speed) {}

  [[nodiscard]] bool counted() const { return counted_; }

  /// Returns false if the vehicle has left the road.
  bool pass_marks() {
    bool covering = false;
    if (to_ >= row_[mark_column]) {
      if ((row_[identity_column] & identity::easing) != 0) {
        obey_speed_limit(now_, now_.step + 1, row_);
      }
      const Mark* mark = now_.around.first_mark_after(from_ - length_);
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
    gauges_.field.note(-1, from_, gauges_.field_clock + fine(began_));
    for (const Mark* mark = now_.around.first_mark_after(from_ - 1); mark->at <= to_; ++mark) {
      if (mark->kind == Mark::Kind::detector && mark->index != Mark::foreign) {
        gauges_.loops.count(static_cast<std::size_t>(mark->index), track_, speed_);
        if (to_ > mark->at && speed_ > 0) {
          const double metres = now_.scale().metres(std::min(to_ - mark->at, length_));
          cover(*mark, metres / speed_ / now_.dt);
        }
      } else if (mark->at > from_ ? mark->kind != Mark::Kind::exit
                                  : mark->kind == Mark::Kind::timing_start) {
        pass(*mark);
      }
    }
    const auto& goals = now_.rule<Goals>();
    if (goals.in_use && row_[goals.goal_at] <= to_) choose_goal_again();
  }

 private:
  /// The share of the step that had gone when the front was here.
  [[nodiscard]] double share_at(Ticks position) const {
    return static_cast<double>(position - from_) / static_cast<double>(to_ - from_);
  }
  [[nodiscard]] std::int64_t field_time(Ticks position) const {
    return gauges_.field_clock + fine(began_ + lasted_ * share_at(position));
  }

  void cover(const Mark& detector, double steps) const {
    gauges_.loops.cover(static_cast<std::size_t>(detector.index), track_, steps,
                        now_.scale().metres(length_));
  }

  void measure(const Mark& detector) const {
    if (!real_ || detector.index == Mark::foreign) return;
    if (detector.at > from_) {
      gauges_.loops.count(static_cast<std::size_t>(detector.index), track_, speed_);
    }
    const Ticks covered = std::min(to_, detector.at + length_) - std::max(from_, detector.at);
    cover(detector, to_ > from_ ? share_at(from_ + covered) : 1.0);
  }

  bool pass(const Mark& mark) {
    const auto index = static_cast<std::size_t>(mark.index);
    const Step next_step = now_.step + 1;
    switch (mark.kind) {
      case Mark::Kind::field_edge:
        if (real_ && mark.index != Mark::foreign) {
          gauges_.field.cross(index, field_time(mark.at));
        }
        break;
      case Mark::Kind::timing_end:
      case Mark::Kind::timing_start: {
        const double share = mark.at > from_ ? share_at(mark.at) : 0;
        now_.rule<TravelTimes>().pass(now_, mark,
                                      static_cast<double>(now_.step) + began_ + lasted_ * share,
                                      counted_, row_, gauges_.tally);
        break;
      }
      case Mark::Kind::grade:
        if (const auto& grades = now_.rule<Grades>(); grades.in_use) {
          grades.enter(now_.run.geometry.grades[index], mark.at, row_);
        }
        break;
      case Mark::Kind::obstacle_in_sight:
        now_.rule<Obstacles>().look_along(now_, track_, next_step, row_);
        [[fallthrough]];
      case Mark::Kind::sign:
        now_.rule<Accounts>().note_limit(now_, mark.at, row_);
        now_.rules.at_sign(now_, track_, next_step, row_);
        break;
      case Mark::Kind::exit_in_sight:
        now_.rule<Goals>().consider_exit(now_, index, mark.at + now_.scale().ticks(exit_sight_m),
                                         row_);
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
    const auto& goals = now_.rule<Goals>();
    if (row_[goals.goal_at] != mark.at) return true;
    if (goals.will_do(row_, track_)) {
      leave(mark, mark.index);
      return false;
    }
    now_.rule<Trips>().note_missed_exit(counted_, row_, gauges_.tally);
    choose_goal_again();
    return true;
  }

  void choose_goal_again() const {
    now_.rule<Goals>().choose(now_, row_);
    const auto& obstacles = now_.rule<Obstacles>();
    if (obstacles.in_use) obstacles.look_along(now_, track_, now_.step + 1, row_);
  }

  bool pass_road_end(const Mark& mark) {
    if (!now_.run.geometry.ring) {
      leave(mark, road_terminus);
      return false;
    }
    now_.rule<Trips>().note_lap(now_, counted_, row_, gauges_.tally);
    return true;
  }

  void leave(const Mark& mark, std::int64_t exit) {
    if (!real_) return;
    // Its rear has yet to clear the loops under it; it is taken to do so at its present speed.
    for (const Mark* loop = now_.around.first_mark_after(to_ - length_); loop <= &mark; ++loop) {
      if (loop->kind != Mark::Kind::detector || loop->index == Mark::foreign) continue;
      cover(*loop, std::min(share_at(from_ + (loop->at + length_ - to_)), 2 / now_.dt));
    }
    if (exit != road_terminus) gauges_.field.note(1, mark.at, field_time(mark.at));
    if (!counted_) return;
    now_.rule<Trips>().record(now_, row_, {track_, mark.at, share_at(mark.at), exit},
                              gauges_.tally);
  }

  const Moment& now_;
  const Gauges& gauges_;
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

void pass_marks(const Moment& now, const Events& events, Lanes& lanes, LaneChanges& changes,
                Edits& edits, Instruments& instruments, Tally& tally) {
  const Gauges gauges{instruments.loops, instruments.field, tally, field_clock(now)};
  const double speed_per_tick = now.tick / now.dt;
  for (int track = 0; track < lanes.tracks(); ++track) {
    for (const Event& event : events[track].found()) {
      const Row row = lanes[track][event.index];
      Passage passage(now, gauges, row, track, event.from,
                      static_cast<double>(row.position() - event.from) * speed_per_tick);
      note_safety(event.flags, passage.counted() && now.warmed_up(), row, tally);
      if (passage.pass_marks()) continue;
      edits[track].remove(event.index);
      for (LaneChange& change : changes) {
        if (change.track == track && change.index == event.index) change.cancelled = true;
      }
    }
  }
}

void pass_entry(const Moment& now, int track, Ticks entry, double steps_ago, Row row,
                Instruments& instruments, Tally& tally) {
  const Gauges gauges{instruments.loops, instruments.field, tally, field_clock(now)};
  Passage(now, gauges, row, track, entry, speed_m_s(now.run, row)).pass_entry_marks(steps_ago);
  now.rule<Trips>().note_entry(now, entry, steps_ago, row, tally);
}

}  // namespace kilopost
