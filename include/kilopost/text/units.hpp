// The units of measure, and the ways in which people spell them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kilopost::input {

enum class Dimension {
  number,
  whole,
  fraction,
  length,
  duration,
  moment,  // a duration since the start of the run, or a clock time
  speed,
  acceleration,
  per_second,
  per_second2,
  power,  // for each kilogram
  wattage,
  mass,
  area,
  flow,
  density,
};

/// What a value counts, where SI alone cannot say: the road supplies the rest.
enum class Basis { si, cells, per_lane, per_cell, clock };

struct UnitOfMeasure {
  Dimension dimension = Dimension::number;
  std::vector<std::string> spellings = {};  // the first is the one to print
  int power_of_ten = 0;  // applied to the digits, so that 469.88 km is exactly 469880 m
  double times = 1;
  double over = 1;
  Basis basis = Basis::si;
};

/// Null if the dimension has no unit of that spelling.
const UnitOfMeasure* find_unit(std::string_view spelling, Dimension dimension);
const UnitOfMeasure* find_unit(std::string_view spelling);

/// The spelling to print.
std::string_view symbol_of(const UnitOfMeasure& unit);
/// The SI unit's symbol; empty for a pure number.
std::string_view si_symbol(Dimension dimension);

}  // namespace kilopost::input
