// The classes' shares, which sum to 1 at every time.
#pragma once

#include <optional>
#include <utility>

#include "reading/cursor.hpp"

namespace kilopost::input {

class Shares {
 public:
  explicit Shares(Cursor classes) : classes_(std::move(classes)) {}

  /// Of the class that was last added to the scenario.
  void read(const Cursor& share);
  /// Works out `rest`, or checks the sum.
  void finish() const;

 private:
  Cursor classes_;
  std::optional<Cursor> rest_;
  std::size_t rest_class_ = 0;
  std::size_t understood_ = 0;
};

}  // namespace kilopost::input
