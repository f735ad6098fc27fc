#include "parts/lane_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace kilopost::input {

DisjointStretches::DisjointStretches(std::vector<WrittenStretch> stretches, std::string_view what) {
  std::stable_sort(
      stretches.begin(), stretches.end(),
      [](const WrittenStretch& a, const WrittenStretch& b) { return a.from < b.from; });
  for (WrittenStretch& stretch : stretches) {
    if (!stretches_.empty() && stretch.from < stretches_.back().to) {
      stretch.cursor.fail(
          fmt::format("it overlaps {}, and {} cannot", stretches_.back().cursor.mention(), what));
    } else {
      stretches_.push_back(std::move(stretch));
    }
  }
}

const WrittenStretch* DisjointStretches::holding(double position) const {
  const auto found =
      std::partition_point(stretches_.begin(), stretches_.end(),
                           [&](const WrittenStretch& s) { return s.to <= position; });
  return found != stretches_.end() && found->from <= position ? &*found : nullptr;
}

LaneMap::LaneMap(const Road& road, const std::vector<Cursor>& cursors) {
  const Span usual = {0, road.lanes};
  std::vector<WrittenStretch> stretches;
  std::map<const Node*, Span> spans;
  for (std::size_t i = 0; i < cursors.size(); ++i) {
    const Section& section = road.sections[i];
    if (!section.lanes) continue;
    stretches.push_back({section.from, section.to, cursors[i]});
    spans[&cursors[i].node()] = section.side == Section::Side::slow
                                    ? Span{road.lanes - *section.lanes, road.lanes}
                                    : Span{0, *section.lanes};
  }
  sections_ = DisjointStretches(std::move(stretches), "sections that set `lanes`");

  std::vector<Piece> pieces;
  double reached = road.start;
  for (const WrittenStretch& section : sections_.all()) {
    if (section.from > reached) pieces.push_back({reached, usual});
    pieces.push_back({section.from, spans[&section.cursor.node()], &section.cursor});
    reached = section.to;
  }
  if (pieces.empty() || reached < road.end()) pieces.push_back({reached, usual});

  through_ = first_ = pieces[0].span;
  if (road.is_ring()) note_change(pieces.back(), pieces[0]);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const Span& span = pieces[i].span;
    through_ = {std::max(through_.slow, span.slow), std::min(through_.fast, span.fast)};
    most_lanes_ = std::max(most_lanes_, span.fast - span.slow);
    if (i > 0) note_change(pieces[i - 1], pieces[i]);
  }
}

void LaneMap::note_change(const Piece& before, const Piece& after) {
  const Span& was = before.span;
  const Span& is = after.span;
  if (was.slow == is.slow && was.fast == is.fast) return;
  const Cursor& section = after.section != nullptr ? *after.section : *before.section;
  if (std::max(was.slow, is.slow) >= std::min(was.fast, is.fast)) {
    section.fail(fmt::format("none of its lanes continues one of {}", before.section->mention()));
  }
  changes_.push_back({after.from, is.slow > was.slow || is.fast < was.fast, was, is, section});
}

LaneMap::Span LaneMap::span_at(double position) const {
  const auto next = std::partition_point(changes_.begin(), changes_.end(),
                                         [&](const Change& c) { return c.at <= position; });
  return next == changes_.begin() ? first_ : std::prev(next)->after;
}

int LaneMap::lanes_at(double position) const {
  const Span span = span_at(position);
  return span.fast - span.slow;
}

std::string LaneMap::why_lanes_at(double position) const {
  const WrittenStretch* section = sections_.holding(position);
  return fmt::format("{} {}",
                     section != nullptr ? section->cursor.mention() + " leaves" : "road.lanes is",
                     lanes_at(position));
}

int LaneMap::through_lanes() const { return std::max(0, through_.fast - through_.slow); }

void LaneMap::check_lanes_stay(const WrittenStretch& stretch, std::string_view what) const {
  const auto next = std::ranges::upper_bound(changes_, stretch.from, {}, &Change::at);
  if (next != changes_.end() && next->at < stretch.to) {
    stretch.cursor.fail(fmt::format("{} runs across {}, where {} changes the lanes", what,
                                    kilopost_text(next->at), next->section.mention()));
  }
}

int LaneMap::lanes_gained(double position, Section::Side side) const {
  const auto change = std::ranges::lower_bound(changes_, position, {}, &Change::at);
  if (change == changes_.end() || change->at != position) return 0;
  return side == Section::Side::slow ? change->before.slow - change->after.slow
                                     : change->after.fast - change->before.fast;
}

const LaneMap::Change* LaneMap::first_lane_drop() const {
  const auto found =
      std::find_if(changes_.begin(), changes_.end(), [](const Change& c) { return c.ends_a_lane; });
  return found != changes_.end() ? &*found : nullptr;
}

}  // namespace kilopost::input
