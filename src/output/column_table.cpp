#include "column_table.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <stdexcept>

#include "kilopost/measure/records.hpp"
#include "kilopost/output/files.hpp"
#include "kilopost/output/folder.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/fresh_name.hpp"
#include "kilopost/parallel/shared_file.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;
using enum Hdf5Array::Type;

constexpr std::array<OutputColumn, 7> field_columns = {{{"begin_s", float64, "s"},
                                                        {"end_s", float64, "s"},
                                                        {"from_m", float64, "m"},
                                                        {"to_m", float64, "m"},
                                                        {"flow_veh_h", float64, "veh/h"},
                                                        {"density_veh_km", float64, "veh/km"},
                                                        {"speed_km_h", float64, "km/h"}}};
static_assert(sizeof(FieldRow) == 8 * field_columns.size());

constexpr std::array<OutputColumn, 6> trajectory_columns = {{{"time_s", float64, "s"},
                                                             {"id", int64, "1"},
                                                             {"class", int64, "1"},
                                                             {"lane", int64, "1"},
                                                             {"position_m", float64, "m"},
                                                             {"speed_m_s", float64, "m/s"}}};
static_assert(sizeof(VehicleRow) == 8 * trajectory_columns.size());

/// Calls `visit(first, count)` over this rank's even share of the rows, a piece at a time.
template <class Visit>
void for_own_rows(const World& world, std::int64_t rows, Visit visit) {
  constexpr std::int64_t piece = 1 << 16;
  const std::int64_t end = rows * (world.rank() + 1) / world.size();
  for (std::int64_t first = rows * world.rank() / world.size(); first < end; first += piece) {
    visit(first, static_cast<std::size_t>(std::min(piece, end - first)));
  }
}

std::vector<Hdf5Array> arrays_of(std::span<const OutputColumn> columns, std::int64_t rows) {
  std::vector<Hdf5Array> arrays;
  for (const OutputColumn& column : columns) {
    arrays.push_back({std::string(column.name), column.type, rows, 1, std::string(column.units)});
  }
  return arrays;
}

}  // namespace

const ColumnTable field_table = {file_name::field, file_name::field_spool, field_columns};
const ColumnTable trajectory_table = {file_name::trajectories, file_name::trajectory_spool,
                                      trajectory_columns};

void ColumnTable::publish(const World& world, const fs::path& folder, std::int64_t bytes,
                          const std::vector<std::string>& classes) const {
  const std::int64_t rows = bytes / row_bytes();
  const FreshName spooled(world, folder / spool);
  const fs::path draft = draft_name(world, folder / file);
  Hdf5Writer writer(world, draft, {1, arrays_of(columns, rows), classes});
  std::ifstream source(spooled.path(), std::ios::binary);
  std::vector<std::int64_t> words;
  std::vector<std::int64_t> values;
  for_own_rows(world, rows, [&](std::int64_t first, std::size_t count) {
    words.resize(count * columns.size());
    values.resize(count);
    source.seekg(first * row_bytes());
    if (!source.read(reinterpret_cast<char*>(words.data()), 8 * std::ssize(words))) {
      throw std::runtime_error("cannot read " + (folder / spool).string());
    }
    for (std::size_t column = 0; column < columns.size(); ++column) {
      for (std::size_t row = 0; row < count; ++row) {
        values[row] = words[row * columns.size() + column];
      }
      writer.write(column, first, std::as_bytes(std::span(values)));
    }
  });
  writer.close();
  if (world.is_root()) put_in_place(draft, folder / file);
}

std::int64_t ColumnTable::recoverable_bytes(const fs::path& folder) const {
  if (fs::exists(folder / spool)) return static_cast<std::int64_t>(fs::file_size(folder / spool));
  if (!fs::exists(folder / file)) return 0;
  return Hdf5Reader(folder / file).rows(std::string(columns[0].name)) * row_bytes();
}

void ColumnTable::recover(const World& world, const fs::path& folder, std::int64_t bytes) const {
  const bool missing = world.is_root() && bytes > 0 && !fs::exists(folder / spool);
  if (broadcast(world, missing ? "missing" : "").empty()) return;

  const FreshName published(world, folder / file);
  const Hdf5Reader reader(published.path());
  const auto arrays = arrays_of(columns, reader.rows(std::string(columns[0].name)));
  const fs::path draft = draft_name(world, folder / spool);
  SharedFile target(world, draft, 0);
  std::vector<std::int64_t> words;
  std::vector<std::int64_t> values;
  for_own_rows(world, bytes / row_bytes(), [&](std::int64_t first, std::size_t count) {
    words.resize(count * columns.size());
    values.resize(count);
    for (std::size_t column = 0; column < columns.size(); ++column) {
      reader.read(arrays[column], first, std::as_writable_bytes(std::span(values)));
      for (std::size_t row = 0; row < count; ++row) {
        words[row * columns.size() + column] = values[row];
      }
    }
    target.write_at(first * row_bytes(),
                    {reinterpret_cast<const char*>(words.data()), 8 * words.size()});
  });
  target.close();
  if (world.is_root()) put_in_place(draft, folder / spool);
}

}  // namespace kilopost
