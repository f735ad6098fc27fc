#pragma once

#include <stdexcept>

namespace kilopost {

/// Bad input. The message has a line `file:line: key: cause` for each error.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace kilopost
