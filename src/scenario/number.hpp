// Numbers as people write them, with either decimal mark and with or without thousands.
#pragma once

#include <string_view>

namespace kilopost::input {

/// What `1,234` and `1.234` mean.
enum class DecimalMark {
  unstated,  // a point is decimal, and so is a comma that cannot be grouping thousands
  point,
  comma,
  unknown,  // either is decimal only where it cannot be grouping thousands
};

struct NumberAndUnit {
  std::string_view number;
  std::string_view unit;
};
NumberAndUnit split_unit(std::string_view folded);

/// The mark that the number proves to be in use, or `unknown`.
DecimalMark proven_mark(std::string_view number);

enum class Fault { none, malformed, ambiguous };

/// The power of ten is applied to the digits, before they are rounded.
Fault parse_number(std::string_view number, int power_of_ten, DecimalMark mark, double& value);

}  // namespace kilopost::input
