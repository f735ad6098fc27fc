// The backing files that the kernel knows. As an NFS handle does, each outlives a change of name.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "mount.hpp"

namespace shared_mount {

inline std::string path_of(int descriptor) { return "/proc/self/fd/" + std::to_string(descriptor); }

struct Inode {
  int handle = -1;  ///< An O_PATH descriptor.
  std::atomic<int> times_open = 0;

  [[nodiscard]] std::string path() const { return path_of(handle); }
  [[nodiscard]] bool deleted() const;
};

Inode& inode(fuse_ino_t number);

/// The kernel's entry for an O_PATH descriptor, which this takes over.
fuse_entry_param enter(int handle);
/// The kernel's entry for a name. Its `ino` is 0 if the name is absent.
fuse_entry_param look_up(fuse_ino_t folder, const char* name);
void forget(fuse_ino_t number, std::uint64_t lookups);

/// Records that the kernel may have this name in its cache.
void note_name(fuse_ino_t folder, const char* name);
/// The recorded names that the folder does not hold now. Each is given once.
std::vector<std::string> take_absent_names(fuse_ino_t folder);

}  // namespace shared_mount
