// The tables that end up in HDF5. A kill can corrupt an HDF5 file that is open for appending, so
// their rows grow in a plain spool file, as raw words, and are turned into columns afterwards.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kilopost/output/hdf5.hpp"

namespace kilopost {

struct OutputColumn {
  std::string_view name;
  Hdf5Array::Type type;
  std::string_view units;
};

struct ColumnTable {
  std::string_view file;
  std::string_view spool;
  std::span<const OutputColumn> columns;  // in the order of the words of a spooled row

  [[nodiscard]] std::int64_t row_bytes() const { return 8 * std::ssize(columns); }

  /// Writes the HDF5 file from the first `bytes` of the closed spool. Collective.
  void publish(const World& world, const std::filesystem::path& folder, std::int64_t bytes,
               const std::vector<std::string>& classes) const;
  /// How much of the spool exists or can be had back from the HDF5 file.
  [[nodiscard]] std::int64_t recoverable_bytes(const std::filesystem::path& folder) const;
  /// Rebuilds the first `bytes` of the spool if a finished run has removed it. Collective.
  void recover(const World& world, const std::filesystem::path& folder, std::int64_t bytes) const;
};

extern const ColumnTable field_table;
extern const ColumnTable trajectory_table;

}  // namespace kilopost
