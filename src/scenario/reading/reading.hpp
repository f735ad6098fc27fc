// One reading of a scenario: what is known so far, and the checks of a value against it.
#pragma once

#include <optional>

#include "keys/keys.hpp"
#include "kilopost/scenario/scenario.hpp"
#include "reading/file_store.hpp"

namespace kilopost::input {

/// What the readers share.
struct Reading {
  Errors& errors;
  FileStore& files;
  Scenario scenario = {};
  std::optional<Family> family = {};  // none if the classes do not tell
  bool during_run = false;

  [[nodiscard]] bool is_cellular() const { return family == Family::cellular; }

  /// Works out cells and lanes, and checks the key's bounds. On a cellular road a value in cells
  /// becomes their number, if the key counts cells.
  [[nodiscard]] Quantity checked(Quantity quantity, const KeySpec& key, int lanes = 1) const;
  /// On a cellular road, checks that a length or a speed is a whole number of cells.
  [[nodiscard]] Quantity on_cells(double value, Dimension dimension) const;
  /// Checks that the position is on the road, its end included, and on a cell.
  [[nodiscard]] Quantity on_road(double position) const;
};

}  // namespace kilopost::input
