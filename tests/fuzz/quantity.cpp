// Any text is a finite quantity or has an error, and a quantity reads back from its exact text.
#include "kilopost/text/quantity.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace kilopost::input;
  if (size < 2) return 0;
  const auto dimension =
      static_cast<Dimension>(data[0] % (static_cast<int>(Dimension::density) + 1));
  const auto mark =
      static_cast<DecimalMark>(data[1] % (static_cast<int>(DecimalMark::unknown) + 1));
  const std::string_view text(reinterpret_cast<const char*>(data) + 2, size - 2);

  const Quantity quantity = parse_quantity(text, dimension, nullptr, mark);
  if (quantity.error.empty() != std::isfinite(quantity.value)) std::abort();
  if (std::isnormal(quantity.value) &&
      parse_quantity(exact_text(quantity.value, dimension), dimension).value != quantity.value) {
    std::abort();
  }
  return 0;
}
