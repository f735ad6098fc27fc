#include "kilopost/text/suggestion.hpp"

#include <algorithm>
#include <vector>

#include "kilopost/text/characters.hpp"

namespace kilopost::input {
namespace {

/// Insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const std::size_t width = b.size() + 1;
  std::vector<std::size_t> cost((a.size() + 1) * width);
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      std::size_t& best = cost[i * width + j];
      best = std::max(i, j);
      if (i == 0 || j == 0) continue;
      best = std::min({cost[(i - 1) * width + j] + 1, cost[i * width + j - 1] + 1,
                       cost[(i - 1) * width + j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, cost[(i - 2) * width + j - 2] + 1);
      }
    }
  }
  return cost.back();
}

}  // namespace

std::string_view nearest(std::string_view word, std::span<const std::string_view> candidates) {
  if (word.size() > max_name_bytes) return {};
  const std::string folded = fold(word);
  std::string_view best;
  std::size_t least = folded.size() / 3 + 2;
  for (const std::string_view candidate : candidates) {
    const std::string other = fold(candidate.substr(0, max_name_bytes));
    std::size_t distance = edit_distance(folded, other);
    if (distance >= std::max(folded.size(), other.size())) continue;
    if (folded.size() > 3 && other.find(folded) != std::string::npos) {
      distance = std::min<std::size_t>(distance, 2);  // `speed` for `desired_speed`
    }
    if (distance < least) {
      least = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, std::span<const std::string_view> candidates) {
  const std::string_view near = nearest(word, candidates);
  if (!near.empty()) return "; did you mean " + quote(near) + "?";
  if (candidates.empty() || candidates.size() > 30) return {};
  return "; expected one of " + joined(candidates);
}

std::string joined(std::span<const std::string_view> words) {
  std::string text;
  for (const std::string_view word : words) text.append(text.empty() ? "" : ", ").append(word);
  return text;
}

}  // namespace kilopost::input
