// Everything about a run that no step changes, shared by all of its blocks and threads.
#pragma once

#include <memory>
#include <vector>

#include "kilopost/measure/field.hpp"
#include "kilopost/road/fleet.hpp"
#include "kilopost/traffic/reach.hpp"
#include "kilopost/traffic/simd.hpp"

namespace kilopost {

struct Kernels;
struct Rules;

struct RunConstants {
  RunConstants(const Scenario& of, Simd simd);
  RunConstants(const RunConstants&) = delete;
  RunConstants& operator=(const RunConstants&) = delete;
  ~RunConstants();

  /// Follows an action on the scenario, which may move the columns and the reach.
  void renew();

  const Scenario& scenario;
  Geometry geometry;
  Layout layout;
  Fleet fleet;
  Grid grid;    // the field's cells; blocks are made of whole ones
  Ticks sight;  // the longest gap that a driver sees
  bool changes_lanes;
  const Kernels& kernels;
  std::unique_ptr<const Rules> rules;
  std::vector<Look> looks;  // as the rules declare them
  Reach reach;              // of a whole step

 private:
  void make_rules();

  Layout fleets_layout_;  // before any rule's state
};

}  // namespace kilopost
