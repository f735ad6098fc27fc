// The tables of postprocess/kilopost/text/notation.yaml, which says what they mean.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "kilopost/text/units.hpp"

namespace kilopost::input {

struct Notation {
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  std::vector<UnitOfMeasure> units;
  Pairs unit_respellings;
  std::map<std::string, char, std::less<>> ascii_for;
  char32_t first_full_width = 0;
  char32_t last_full_width = 0;
  char32_t first_ascii = 0;
  std::vector<std::string> blanks;
  std::vector<std::string> span_dashes;
  std::vector<std::string> summary_words;
  std::vector<std::string> formula_signs;
  Pairs byte_order_marks;  // an encoding and its bytes
  Pairs workbook_marks;
};

const Notation& notation();

}  // namespace kilopost::input
