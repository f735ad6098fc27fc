// Usage: reach_probe SCENARIO [PHASE ahead|behind SHARE]
//
// Finds a rule that looks farther than it declares. It takes a step of the whole road, and notes
// what each phase leaves at each place. Then it takes that step again for one place at a time, with
// all that lies beyond the declared looks removed or brought to a stop. Any difference is printed,
// and the status is 1. The optional words cut one phase's looks to a share, to test the probe.
#include <algorithm>
#include <iostream>
#include <map>
#include <random>

#include "cellular_step.hpp"
#include "continuous_step.hpp"
#include "kilopost/domain/simulation.hpp"
#include "kilopost/scenario/load.hpp"
#include "present.hpp"

namespace kilopost {
namespace {

constexpr std::array phase_names{"entries",      "early_changes", "following", "wishes",
                                 "opening_gaps", "merging",       "moving",    "collisions",
                                 "passing",      "changes"};
static_assert(phase_names.size() == static_cast<std::size_t>(Phase::changes) + 1);
constexpr Step sampled_steps = 60;
constexpr std::size_t places_per_phase = 6;  // of each of the two sorts

/// What a phase leaves, by position. Rare things are kept apart, so that they are tried often.
struct Findings {
  using AtPlaces = std::multimap<Ticks, std::vector<Word>>;
  AtPlaces vehicles;
  AtPlaces rare;

  [[nodiscard]] std::vector<std::vector<Word>> at(Ticks place) const {
    std::vector<std::vector<Word>> found;
    for (const AtPlaces* sort : {&vehicles, &rare}) {
      for (auto [item, end] = sort->equal_range(place); item != end; ++item)
        found.push_back(item->second);
    }
    std::ranges::sort(found);
    return found;
  }
};

/// `wanted` are the commands or the intended speeds.
template <class Scheme>
Findings findings_of(Phase phase, const Block& block, const Scheme& scheme,
                     const LaneArrays& wanted, int width) {
  Findings found;
  for (int track = 0; track < block.lanes.tracks(); ++track) {
    const Lane& lane = block.lanes[track];
    for (std::size_t i = lane.first(); i < lane.end(); ++i) {
      std::vector<Word> row(static_cast<std::size_t>(width));
      lane.read_row(i, row);
      row[mark_column] = track;  // a mark depends on the block
      if (phase >= Phase::following && phase < Phase::moving) row.push_back(wanted[track][i]);
      found.vehicles.emplace(lane.position(i), row);
    }
    if (phase != Phase::moving && phase != Phase::collisions) continue;
    for (const Event& event : scheme.events[track].found()) {
      if (event.flags != 0) found.rare.insert({lane.position(event.index), {track, event.flags}});
    }
  }
  for (const LaneChange& change : scheme.changes) {
    found.rare.insert({block.lanes[change.track].position(change.index),
                       {change.track, change.side, to_bits(change.desire), change.cancelled}});
  }
  for (const EntryQueue& queue :
       phase == Phase::entries ? block.queues : std::vector<EntryQueue>()) {
    const auto words = std::bit_cast<std::array<Word, sizeof(queue) / sizeof(Word)>>(queue);
    found.rare.insert({queue.at, {words.begin(), words.end()}});
  }
  return found;
}

class Probe {
 public:
  Probe(const RunConstants& run, std::vector<Look> looks, std::mt19937& chance)
      : run_(run), looks_(std::move(looks)), chance_(chance) {}

  /// False after a difference.
  bool check(const Snapshot& state) {
    const Interval road = run_.geometry.extent;
    for (const auto& [phase, whole] : step(state, road, run_.reach.around(road, 2), {}, {})) {
      for (const Ticks place : some_places(whole)) {
        // The look of the entry at the road's start is declared with following's.
        const bool at_start = !run_.geometry.ring && place <= road.from + run_.reach.move;
        const Interval own{place, place + 1};
        const Interval kept =
            depended_on(own, looks_, at_start ? std::max(phase, Phase::following) : phase);
        const Interval held = chance_() % 2 == 0 ? kept : run_.reach.around(own, 2);
        if (step(state, own, held, kept, phase)[phase].at(place) == whole.at(place)) continue;
        std::cout << phase_names.at(static_cast<std::size_t>(phase)) << " looks too far at "
                  << run_.geometry.scale.kilopost_m(place) << " m in step " << state.step << '\n';
        return false;
      }
    }
    return true;
  }

 private:
  std::vector<Ticks> some_places(const Findings& findings) {
    std::vector<Ticks> places;
    for (const Findings::AtPlaces* sort : {&findings.vehicles, &findings.rare}) {
      std::vector<Ticks> all;
      for (const auto& item : *sort) {
        if (run_.geometry.extent.contains(item.first)) all.push_back(item.first);
      }
      std::sample(all.begin(), all.end(), std::back_inserter(places), places_per_phase, chance_);
    }
    return places;
  }

  /// A block with what lies within `held`, of which the vehicles outside `kept` stand still.
  [[nodiscard]] Block block_of(const Snapshot& state, Interval own, Interval held,
                               Interval kept) const {
    Block block(run_, own, 2, state.step);
    const auto for_each_row = [&](std::string_view name, std::span<const int> positions,
                                  auto take) {
      const StateTable& table = *std::ranges::find(state.tables, name, &StateTable::name);
      run_.geometry.for_each_lap(held, [&](Ticks shift) {
        for (const Word* at = table.words.data(); at != table.words.data() + table.words.size();
             at += table.width) {
          if (!held.contains(*at + shift)) continue;
          std::vector<Word> row(at, at + table.width);
          for (const int column : positions) {
            Word& position = row[static_cast<std::size_t>(column)];
            if (column != mark_column && std::abs(position) < far_away / 2) position += shift;
          }
          take(row);
        }
      });
    };
    for_each_row("vehicles", run_.layout.columns.positions(), [&](std::vector<Word>& row) {
      Lane& lane = block.lanes[static_cast<int>(std::exchange(row[mark_column], -far_away))];
      if (!kept.contains(row[position_column])) row[speed_column] = 0;
      lane.grow(0, 1);
      lane.write_row(lane.end() - 1, row);
    });
    for_each_row("entries", std::array{0}, [&](const std::vector<Word>& row) {
      std::array<Word, sizeof(EntryQueue) / sizeof(Word)> words{};
      std::ranges::copy(row, words.begin());
      if (kept.contains(row[0])) block.queues.push_back(std::bit_cast<EntryQueue>(words));
    });
    return block;
  }

  std::map<Phase, Findings> step(const Snapshot& state, Interval own, Interval held,
                                 std::optional<Interval> kept, std::optional<Phase> only) const {
    Block block = block_of(state, own, held, kept.value_or(held));
    Moment now(run_, block, state.step);
    Tally tally(run_);
    std::map<Phase, Findings> findings;
    const auto watch = [&](auto& scheme, const LaneArrays& wanted) {
      scheme.step(now, block, tally, {[&](Phase phase) {
                    if (only.value_or(phase) != phase) return;
                    findings[phase] =
                        findings_of(phase, block, scheme, wanted, run_.layout.columns.width());
                  }});
    };
    if (run_.scenario.road.is_cellular()) {
      CellularStep scheme(run_);
      watch(scheme, scheme.speeds);
    } else {
      ContinuousStep scheme(run_);
      watch(scheme, scheme.commands);
    }
    return findings;
  }

  const RunConstants& run_;
  std::vector<Look> looks_;
  std::mt19937& chance_;
};

std::vector<Look> shortened(std::vector<Look> looks, std::span<const std::string> words) {
  for (Look& look : looks) {
    if (words.size() != 3 || words[0] != phase_names.at(static_cast<std::size_t>(look.phase)))
      continue;
    Ticks& distance = words[1] == "ahead" ? look.ahead : look.behind;
    distance = static_cast<Ticks>(static_cast<double>(distance) * std::stod(words[2]));
  }
  return looks;
}

}  // namespace
}  // namespace kilopost

int main(int count, char** arguments) {
  using namespace kilopost;
  const std::vector<std::string> words(arguments + 1, arguments + count);
  const Scenario scenario = load_scenario(words.at(0)).scenario;
  Simulation simulation(scenario, World());
  Recorder discard;
  std::mt19937 chance;
  for (Step sample = 0; sample < sampled_steps; ++sample) {
    simulation.advance_to(scenario.time.duration * sample / sampled_steps, discard);
    const Present present(scenario, simulation.step());
    const RunConstants run(present.scenario(), Simd::scalar);
    Probe probe(run, shortened(run.looks, std::span(words).subspan(1)), chance);
    if (!probe.check(simulation.snapshot())) return 1;
  }
}
