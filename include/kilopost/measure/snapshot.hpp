// The whole state of a run between two steps. It says nothing about the partition.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "kilopost/road/columns.hpp"

namespace kilopost {

/// A rank's rows of one table. Joined in the order of the ranks, they are the same on any ranks.
struct StateTable {
  std::string name;
  std::size_t width = 1;  // words in a row
  std::vector<std::int64_t> words;
  std::vector<Column> columns = {};  // none in a checkpoint of format 1
};

struct Snapshot {
  std::int64_t step = 0;
  std::vector<StateTable> tables;  // the same names and columns on every rank
};

/// Traffic rules and models by name. A revision rises with each change that moves a result.
using Revisions = std::map<std::string, int>;

}  // namespace kilopost
