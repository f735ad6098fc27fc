// Sorting rows over the ranks, none of which knows what all the others want.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// A row has `width` words, of which the first is its key, and each rank's rows are sorted by it.
/// Each rank wants the keys from `from` to before `to`, where the next rank's begin. Returns the
/// rows that it wants, in the order of their senders. Collective, in log2(ranks) rounds.
std::vector<std::int64_t> deal_rows(const World& world, std::vector<std::int64_t> words,
                                    std::size_t width, std::int64_t from, std::int64_t to);

}  // namespace kilopost
