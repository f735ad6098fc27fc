// Any bytes decode to UTF-8 or are refused, and every cell is a finite number or is reported.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "kilopost/text/characters.hpp"
#include "kilopost/text/clock.hpp"
#include "kilopost/text/csv/table.hpp"
#include "kilopost/text/encoding.hpp"
#include "kilopost/text/input_error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace kilopost::input;
  std::string text;
  try {
    text = decode({reinterpret_cast<const char*>(data), size}, "fuzz.csv");
  } catch (const kilopost::InputError&) {
    return 0;
  }
  if (count_utf8(text).invalid > 0) std::abort();

  Errors errors;
  const CsvColumnKind time = {{"time", "t"}, Dimension::moment, true};
  CsvTable table(text, place_of_file("fuzz.csv"), time, errors);
  const auto times = table.require(time);
  const auto speeds = times ? table.require({{"speed", "v"}, Dimension::speed}, *times) : times;
  while (speeds && table.next_row()) {
    const std::string folded = fold(table.cell(*times));
    std::string_view cell = folded;
    take_date(cell);
    start_of_period(cell);
    const std::size_t before = errors.count();
    const bool are_finite = std::isfinite(table.quantity(*times, cell).value) &&
                            std::isfinite(table.quantity(*speeds).value);
    if (are_finite != (errors.count() == before)) std::abort();
  }
  return 0;
}
