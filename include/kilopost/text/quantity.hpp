// Numbers with units, as people write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kilopost/text/number.hpp"
#include "kilopost/text/units.hpp"

namespace kilopost::input {

struct Quantity {
  double value = 0;
  Basis basis = Basis::si;
  std::string error;       // empty if the text was understood
  bool is_bare = false;    // no unit was given, so it is SI
  std::string doubt = {};  // why it may not be what was meant
};

/// A bare number is in `bare_unit`, or else SI.
Quantity parse_quantity(std::string_view text, Dimension dimension,
                        const UnitOfMeasure* bare_unit = nullptr,
                        DecimalMark mark = DecimalMark::unstated);

/// For a message: `a length, such as 250 m`.
std::string_view expected(Dimension dimension);

/// The mark that the text proves to be in use, or `unknown`.
DecimalMark decimal_mark_of(std::string_view text);

/// A quantity with a plain number and its unit's first spelling, so that other programs can read
/// it. Any other text comes back as it is.
std::string usual_spelling(const std::string& text);

/// Text that parses to exactly `value`.
std::string exact_text(double value, Dimension dimension);

/// `15 cells` of a length, `5 cells/step` of a speed.
std::string cells_text(double cells, Dimension dimension);

/// Short text, for a message.
std::string show(double value, Dimension dimension);

/// The whole number of `part`s in `value`, allowing for rounding; none if there is a remainder.
std::optional<double> whole_multiple(double value, double part);

}  // namespace kilopost::input
