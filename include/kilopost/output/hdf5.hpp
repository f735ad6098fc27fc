// All that Kilopost needs of HDF5: flat files of arrays. Any thread may use these, one at a time.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// False in a build without HDF5, where the classes below throw. The first call starts the library,
/// which calls MPI, so it belongs on the main thread.
bool hdf5_available();

struct Hdf5Array {
  enum class Type { int64, float64, byte };
  std::string name;
  Type type = Type::int64;
  std::int64_t rows = 0;
  std::int64_t width = 1;  // one-dimensional if 1
  std::string units = {};  // no attribute if empty
};

struct Hdf5Contents {
  std::int64_t format = 1;
  std::vector<Hdf5Array> arrays;
  std::vector<std::string> classes;  // no attribute if empty
};

class Hdf5Writer {
 public:
  /// Creates the file with all its arrays. Collective.
  Hdf5Writer(const World& world, const std::filesystem::path& path, const Hdf5Contents& contents);
  Hdf5Writer(const Hdf5Writer&) = delete;
  Hdf5Writer& operator=(const Hdf5Writer&) = delete;
  /// Waits for no other rank.
  ~Hdf5Writer();

  /// Writes whole rows of one of the file's arrays. Not collective.
  void write(std::size_t array, std::int64_t first_row, std::span<const std::byte> rows);
  /// Returns once the file is complete and on the disk. Collective.
  void close();

 private:
  struct File;
  std::unique_ptr<File> file_;
};

/// Never collective, so a damaged file cannot leave a rank waiting.
class Hdf5Reader {
 public:
  explicit Hdf5Reader(const std::filesystem::path& path);
  Hdf5Reader(const Hdf5Reader&) = delete;
  Hdf5Reader& operator=(const Hdf5Reader&) = delete;
  ~Hdf5Reader();

  [[nodiscard]] std::int64_t format() const;
  [[nodiscard]] std::int64_t rows(const std::string& name) const;
  /// Fills `rows` with whole rows. Throws unless the file has an array of this shape.
  void read(const Hdf5Array& array, std::int64_t first_row, std::span<std::byte> rows) const;

 private:
  struct File;
  std::unique_ptr<File> file_;
};

}  // namespace kilopost
