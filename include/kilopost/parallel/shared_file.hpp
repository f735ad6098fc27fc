// A file that the ranks of a world write together, each at its own offsets.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string_view>

#include "kilopost/parallel/world.hpp"

namespace kilopost {

/// A file's name for MPI-IO, which would take all before a colon for the kind of file system.
class MpiFileName {
 public:
  explicit MpiFileName(const std::filesystem::path& path);
  MpiFileName(const MpiFileName&) = delete;
  MpiFileName& operator=(const MpiFileName&) = delete;
  ~MpiFileName();

  /// Valid while this object lives.
  [[nodiscard]] const char* c_str() const { return name_.c_str(); }

 private:
  std::filesystem::path name_;
  int folder_ = -1;
};

/// MPI-IO on several ranks and plain system calls on one. Failures throw, on the failing rank.
class SharedFile {
 public:
  /// Creates the file if it is absent, and cuts it to `keep` bytes. Collective.
  SharedFile(const World& world, std::filesystem::path path, std::int64_t keep);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  /// Waits for no other rank, so it is safe while an exception unwinds.
  ~SharedFile();

  /// Not collective.
  void write_at(std::int64_t offset, std::string_view bytes);
  /// Returns once all that the ranks have written is on the disk. Collective.
  void sync();
  /// Returns once it is on the disk, and every rank has closed it. Collective.
  void close();

 private:
  struct Handle;
  World world_;
  std::filesystem::path path_;
  std::unique_ptr<Handle> handle_;
};

}  // namespace kilopost
