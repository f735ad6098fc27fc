// Numbers as people write them, with either decimal mark and with or without thousands.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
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

enum class NumberFault { none, malformed, ambiguous };

/// The power of ten is applied to the digits, before they are rounded.
NumberFault parse_number(std::string_view number, int power_of_ten, DecimalMark mark,
                         double& value);

/// Nothing but digits.
std::optional<std::uint64_t> parse_digits(std::string_view digits, int base = 10);

/// `42`, `42.0` or `0x2a`, with all 64 bits, which a double would round.
std::optional<std::uint64_t> parse_unsigned(std::string_view text);

/// `true`, `yes` or `on`; `false`, `no` or `off`.
std::optional<bool> parse_flag(std::string_view text);

/// Rounded to twelve digits of `size`, so that 0.1 + 0.2 is 0.3.
std::string decimal_text(double value, double size);

}  // namespace kilopost::input
