// Finds a number whose comma split it into two cells, where an empty last cell made room for that.
#pragma once

#include <cstddef>

#include "kilopost/text/csv/rows.hpp"

namespace kilopost::input {

class Spills {
 public:
  /// Of a header with that many fields, and that many up to the last that is not empty.
  explicit Spills(std::size_t fields = 0, std::size_t width = 0) : fields_(fields), width_(width) {}

  void see(const CsvRows& row);
  /// The line of such a number, or 0, once all rows are seen. A comma that ends every row is none.
  [[nodiscard]] std::size_t suspect(bool last_column_is_read) const;

 private:
  std::size_t fields_;
  std::size_t width_;
  bool has_short_row_ = false;
  bool has_even_row_ = false;   // no longer than the header
  bool has_sound_row_ = false;  // a longer one, with nothing like 1,200 in it
  std::size_t thousands_ = 0;   // the line of the first long row that has that
  std::size_t decimals_ = 0;    // or 112,5
  std::size_t at_end_ = 0;      // of the first even row that ends like 1,200
};

}  // namespace kilopost::input
