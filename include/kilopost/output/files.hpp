// Small files, handled by one rank. Failures throw std::system_error, naming the file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace kilopost {

std::string read_file(const std::filesystem::path& path);

/// A reader, a kill or a power cut finds either the old file or the whole new one.
void write_atomically(const std::filesystem::path& path, std::string_view text);

/// Gives a complete draft, which is on the disk, its own name, and returns once that is too.
void put_in_place(const std::filesystem::path& draft, const std::filesystem::path& path);

/// Makes this node forget what it remembers of a folder's names, which other nodes may have
/// changed.
void refresh_names(const std::filesystem::path& folder);

/// Returns once a file's contents, or a folder's list of names, is on the disk.
void sync_to_disk(const std::filesystem::path& path);

/// Claims the disk space for a sparse file, where the file system can.
void reserve_space(const std::filesystem::path& path);

/// The 64-bit FNV-1a hash, as 16 hexadecimal digits. It detects accidents, not forgery.
std::string fingerprint(std::string_view text);

/// Keeps other processes' locks off a file, which it makes if need be, until it is destroyed or its
/// process dies. On a file system without locks it is always granted.
class FileLock {
 public:
  FileLock(const std::filesystem::path& path, double patience_s);
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;
  ~FileLock();

  [[nodiscard]] bool granted() const { return granted_; }
  [[nodiscard]] bool enforced() const { return enforced_; }

 private:
  int descriptor_;
  bool granted_ = true;
  bool enforced_ = true;
};

}  // namespace kilopost
