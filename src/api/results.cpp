#include <algorithm>
#include <charconv>
#include <limits>
#include <utility>

#include "kilopost/api.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/output/hdf5.hpp"
#include "kilopost/output/reports.hpp"
#include "kilopost/text/csv/apostrophe.hpp"
#include "kilopost/text/csv/rows.hpp"

namespace kilopost::api {
namespace {

namespace fs = std::filesystem;

/// Calls `visit` with each cell of a column of a CSV file that Kilopost wrote.
template <class Visit>
void for_each_cell(const fs::path& file, const std::string& column, Visit visit) {
  if (!fs::is_regular_file(file)) throw InputError(file.string() + ": the run has no such table");
  const std::string text = read_file(file);
  input::CsvRows rows(text, ',');
  rows.next();
  const auto headings = rows.cells();
  const auto index =
      static_cast<std::size_t>(std::ranges::find(headings, column) - headings.begin());
  if (index == headings.size()) throw InputError(file.string() + ": has no column " + column);
  while (rows.next()) {
    const auto cells = rows.cells();  // without the empty ones at the end
    visit(index < cells.size() ? cells[index] : std::string_view());
  }
}

std::vector<double> hdf5_numbers(const fs::path& file, const std::string& column) {
  try {
    const Hdf5Reader reader(file);
    const Hdf5Array array = {column, Hdf5Array::Type::float64, reader.rows(column)};
    std::vector<double> values(static_cast<std::size_t>(array.rows));
    reader.read(array, 0, std::as_writable_bytes(std::span(values)));
    return values;
  } catch (const std::runtime_error& error) {
    throw InputError("column " + column + ": " + error.what());
  }
}

}  // namespace

Results::Results(fs::path folder) : folder_(std::move(folder)) {
  try {
    summary_ = recorded_summary(folder_ / file_name::summary);
  } catch (const kilopost::InputError& error) {
    throw InputError(error.what());
  }
}

std::vector<double> Results::numbers(const std::string& table, const std::string& column) const {
  if (const fs::path file = folder_ / (table + ".h5"); fs::exists(file)) {
    return hdf5_numbers(file, column);
  }
  const fs::path file = folder_ / (table + ".csv");
  std::vector<double> values;
  for_each_cell(file, column, [&](std::string_view cell) {
    double& value = values.emplace_back(std::numeric_limits<double>::quiet_NaN());
    const char* end = cell.data() + cell.size();
    if (std::from_chars(cell.data(), end, value).ptr != end) {
      throw InputError(file.string() + ": column " + column + " holds text: " + std::string(cell));
    }
  });
  return values;
}

std::vector<std::string> Results::texts(const std::string& table, const std::string& column) const {
  std::vector<std::string> values;
  for_each_cell(folder_ / (table + ".csv"), column,
                [&](std::string_view cell) { values.emplace_back(without_apostrophe(cell)); });
  return values;
}

}  // namespace kilopost::api
