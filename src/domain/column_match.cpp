#include "column_match.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <string_view>

namespace kilopost {
namespace {

std::vector<Word> relabelling(const Column& saved, const Column& wanted) {
  std::vector<Word> indices;
  if (saved.labels == wanted.labels) return indices;
  for (const std::string& label : saved.labels) {
    const auto found = std::ranges::find(wanted.labels, label);
    indices.push_back(found == wanted.labels.end() ? -1 : found - wanted.labels.begin());
  }
  return indices;
}

}  // namespace

ColumnMatch::ColumnMatch(std::span<const Column> saved, std::span<const Column> wanted) {
  std::map<std::string_view, std::deque<std::pair<std::size_t, const Column*>>> places;
  for (std::size_t from = 0; const Column& column : saved) {
    for (int word = 0; word < column.count; ++word)
      places[column.name].emplace_back(from++, &column);
  }
  for (std::size_t to = 0; const Column& column : wanted) {
    auto& left = places[column.name];
    for (int word = 0; word < column.count; ++word, ++to) {
      if (left.empty()) continue;
      moves_.push_back({left.front().first, to, relabelling(*left.front().second, column)});
      left.pop_front();
    }
  }
  complete_ = moves_.size() == width_of(wanted);
  same_ = complete_ && moves_.size() == width_of(saved) &&
          std::ranges::all_of(moves_, [](const Move& move) {
            return move.from == move.to && move.relabelled.empty();
          });
}

void ColumnMatch::copy(const Word* saved, std::span<Word> row) const {
  for (const Move& move : moves_) {
    const Word word = saved[move.from];
    const bool labelled = word >= 0 && word < std::ssize(move.relabelled);
    row[move.to] = labelled ? move.relabelled[static_cast<std::size_t>(word)] : word;
  }
}

}  // namespace kilopost
