// Reading changes: each is a key of `--set`, tried on the road as the earlier ones have left it.
#pragma once

#include <optional>

#include "reading/cursor.hpp"

namespace kilopost::input {

class ChangeReader {
 public:
  /// `root` is the tree that gave the scenario.
  ChangeReader(const Node& root, const Scenario& scenario);

  /// `value` has the dotted path as its key. After an error there is none, and nothing has changed.
  std::optional<Change> read(Step at, const Node& value, FileStore& files, Errors& errors);

 private:
  Node document_;  // the keys that may change
  Scenario bare_;  // what their readers rely on
  Road road_;      // as the document has them
  std::optional<Inflow> inflow_;
};

/// Of a scenario that has been read without an error.
void read_changes(const Cursor& root);

}  // namespace kilopost::input
