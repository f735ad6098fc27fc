// One step of one block, and its phases.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "block.hpp"

namespace kilopost {

/// A lane change that takes effect at the end of a phase. With no side it is one half, vehicle or
/// shadow, of a change that ends.
struct LaneChange {
  int track = 0;
  int side = 0;
  std::size_t index = 0;
  std::size_t leader = 0;  // in the target lane
  double desire = 0;
  bool counted = false;  // by this block
  bool cancelled = false;
};

/// A cellular follower's answer to a signal.
struct Answer {
  int track = 0;
  std::size_t index = 0;
  Word gap = 0;
  Word speed = 0;
  Word last_speed = 0;
  bool counted = false;

  auto operator<=>(const Answer&) const = default;
};

struct TripEnd {
  int track = 0;
  Ticks at = 0;
  double share = 0;  // of the step, that had gone by then
  std::int64_t exit = road_terminus;
};

template <class Record>
struct Stamped {
  Step step;
  Record record;
};

enum class Phase : std::uint8_t { entries, following, lane_changes, moving, passing, phases };

/// What one thread adds up, and the scratch that it reuses from step to step.
struct alignas(64) Workspace {
  explicit Workspace(const Setting& setting);

  struct Track {
    std::vector<Word> acceleration;
    std::array<std::vector<Word>, 2> ahead;  // leaders on the slow side and on the fast
    std::vector<Word> speeds;
    std::vector<Word> room;
    std::vector<Word> draws;
    std::vector<Event> events;
    std::size_t event_count = 0;
    std::array<std::vector<std::uint32_t>, 2> signalling;  // toward the slow side and the fast
    LaneEdits edits;

    [[nodiscard]] std::span<Event> found() { return {events.data(), event_count}; }
  };
  std::vector<Track> tracks;
  std::vector<WishEvent> wishes;
  std::vector<std::uint32_t> indices;
  std::vector<std::pair<int, WishEvent>> wanted;  // with their tracks
  std::vector<LaneChange> changes;
  std::vector<Answer> answers;
  std::vector<Word> row;
  std::vector<double> recorded_speeds;

  Totals totals;
  std::vector<Stamped<TripRow>> trips;
  std::vector<Stamped<CollisionRow>> collisions;
  std::array<double, static_cast<std::size_t>(Phase::phases)> sampled_seconds{};
};

/// What every phase is given.
struct Scope {
  const Setting& setting;
  const Layout& layout;
  Block& block;
  Workspace& work;
  StepInfo info;
  std::int64_t field_clock = 0;  // the start of the step, as the field counts time
  bool rearranged = true;  // since the last draws, so that kept ones may be at the wrong indices

  [[nodiscard]] int tracks() const { return static_cast<int>(block.lanes.size()); }
  [[nodiscard]] Lane& lane(int track) const { return block.lanes[static_cast<std::size_t>(track)]; }
  [[nodiscard]] Workspace::Track& scratch(int track) const {
    return work.tracks[static_cast<std::size_t>(track)];
  }
  [[nodiscard]] const Scale& scale() const { return setting.geometry.scale; }
  [[nodiscard]] double seconds() const { return static_cast<double>(info.step) * info.dt; }
  [[nodiscard]] bool warmed_up() const { return info.step >= setting.scenario.time.warmup; }
  [[nodiscard]] std::size_t class_of(Row row) const {
    return setting.fleet.class_of(row[identity_column]);
  }
  /// Only the block that has a vehicle at the start of a step counts what it does in the step.
  [[nodiscard]] bool owns(Ticks position) const { return block.own.contains(position); }
  void count(Row row, Count what, std::int64_t amount = 1) const {
    work.totals(class_of(row), what) += amount;
  }
};

inline std::size_t side_index(int side) { return side < 0 ? 0 : 1; }

/// Advances the block from `scope.info.step` by one step.
void step(Scope& scope);

// entries.cpp
Source initial_source(const Setting& setting, std::size_t stream);
void admit_vehicles(Scope& scope);

// lane_changes.cpp
/// Lowers the commands of those who make room or change, and lists this step's changes.
void decide_lane_changes(Scope& scope);
void carry_out_lane_changes(Scope& scope);

// target_lanes.cpp
/// Of two changes into one gap and this close to each other, cancels one, by lot.
void settle_rivalries(Scope& scope, Ticks within);
/// Copies the vehicle into the edits of its target lane, and counts the change.
Row insert_into_target(Scope& scope, const LaneChange& change);

// cellular_changes.cpp
void change_cells_at_once(Scope& scope);
/// Lists the signals, and changes the speeds of those who answer them.
void signal_and_answer(Scope& scope);
void change_cells_as_signalled(Scope& scope);

// collisions.cpp
void resolve_collisions(Scope& scope);

// passing.cpp
/// Measures the vehicles with events, shows them the marks passed and removes those that leave.
void pass_marks(Scope& scope, int track);
/// A vehicle came from its entry to where it is now, just before this step.
void note_entry(Scope& scope, Row row, const Stream& stream, Ticks entry, double steps_ago);

// trips.cpp
void record_trip(Scope& scope, Row row, const TripEnd& end);

// step.cpp
void apply_edits(Scope& scope);

}  // namespace kilopost
