// What every traffic rule shares. A rule is a struct, made once for a run, with
//   a `name` and a `revision`, which is raised by a change that moves a result;
//   a constructor that sets `in_use`, and declares the state that it keeps and how far it looks;
//   any of Rule's hooks, or phases of its own that a step calls.
// Ghosts, checkpoints and the reach follow from that. rules.hpp lists the rules.
#pragma once

#include <string_view>
#include <utility>

#include "kilopost/models/vehicle.hpp"
#include "moment.hpp"

namespace kilopost {

/// What a rule's constructor is given.
class Declarations {
 public:
  Declarations(RunConstants& run, Ticks longest_move)
      : scenario(run.scenario),
        geometry(run.geometry),
        fleet(run.fleet),
        layout(run.layout),
        continuous(!scenario.road.is_cellular()),
        changes_lanes(run.changes_lanes),
        move(longest_move),
        farthest_seen(run.sight + fleet.longest() + move),
        looks_(run.looks) {}

  /// Gives every vehicle a column, and returns its index.
  int state(Column column) { return layout.columns.add(std::move(column)); }
  /// What the rule does to a vehicle depends on what `phase` starts from, in others this far away.
  /// A later rule that reads only their places and speeds ahead may so name Phase::following.
  void looks(Phase phase, Ticks ahead, Ticks behind) {
    looks_.push_back({rule_, phase, ahead, behind});
  }

  Declarations& of_rule(std::string_view name) {
    rule_ = name;
    return *this;
  }

  const Scenario& scenario;
  const Geometry& geometry;
  const Fleet& fleet;
  Layout& layout;
  const bool continuous;
  const bool changes_lanes;
  const Ticks move;           // the farthest that a vehicle goes in a step
  const Ticks farthest_seen;  // by a driver within a step, front to front

 private:
  std::vector<Look>& looks_;
  std::string_view rule_;
};

/// Where a vehicle comes onto the road.
struct Origin {
  int track = 0;
  std::int64_t ramp = road_terminus;  // or placed_at_start
  /// It only gains the rule's state, and has yet to see what switches now.
  bool is_under_way = false;
};

/// A rule hides the hooks that it needs. They are called in the order of the list, if it is in use.
struct Rule {
  bool in_use = false;

  /// A newly drawn vehicle stands at its position, with its state at the declared fallbacks.
  void start(const Moment& /*now*/, Origin /*origin*/, Row /*row*/) const {}
  /// Closures may begin or end with this step.
  void at_switch(const Moment& /*now*/, Lanes& /*lanes*/) const {}
  /// For a vehicle on this track, at this step or the next: a limit or a zone comes in sight,
  /// begins or ends, or an obstacle comes in sight or switches.
  void at_sign(const Moment& /*now*/, int /*track*/, Step /*step*/, Row /*row*/) const {}
  /// The vehicle is in the target lane from the next step on.
  void change_lane(const Moment& /*now*/, int /*target*/, Row /*row*/) const {}

  // The rest run in the vector loops, on `Drivers` (kernels/drive.hpp).

  /// Adjusts what the following model commands. It may look at the leader, in Phase::following,
  /// but not at state that a `react` has set in this step: that would depend on the vector width.
  template <class Real>
  [[nodiscard]] Real react(const auto& /*self*/, Real command) const {
    return command;
  }
  /// Stands between the final command and the move. It must look at no other vehicle, and read no
  /// state that `react` sets: one that is in two lanes would go two ways.
  template <class Real>
  [[nodiscard]] Real influence(const auto& /*self*/, Real command) const {
    return command;
  }
  /// Measures the move that the vehicle is about to make.
  template <class Real>
  void before_move(const auto& /*self*/, const Motion<Real>& /*motion*/) const {}
};

}  // namespace kilopost
