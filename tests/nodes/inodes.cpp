#include "inodes.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <map>
#include <mutex>
#include <set>

namespace shared_mount {
namespace {

struct Known : Inode {
  std::uint64_t lookups = 0;
  std::set<std::string> names;
};

std::mutex table_mutex;
std::map<fuse_ino_t, Known> table;  // by the backing file's number, but for the root

}  // namespace

bool Inode::deleted() const {
  struct stat status {};
  return fstat(handle, &status) != 0 || status.st_nlink == 0;
}

Inode& inode(fuse_ino_t number) {
  const std::lock_guard lock(table_mutex);
  return table[number];
}

fuse_entry_param enter(int handle) {
  fuse_entry_param entry{};
  entry.attr_timeout = entry.entry_timeout = cache_s;
  if (handle < 0 || fstat(handle, &entry.attr) != 0) return entry;
  entry.ino = entry.attr.st_ino;
  const std::lock_guard lock(table_mutex);
  Known& known = table[entry.ino];
  if (known.lookups++ == 0) {
    known.handle = handle;
  } else {
    close(handle);
  }
  return entry;
}

fuse_entry_param look_up(fuse_ino_t folder, const char* name) {
  note_name(folder, name);
  return enter(openat(inode(folder).handle, name, O_PATH | O_NOFOLLOW));
}

void forget(fuse_ino_t number, std::uint64_t lookups) {
  const std::lock_guard lock(table_mutex);
  Known& known = table[number];
  known.lookups -= lookups;
  if (known.lookups > 0) return;
  close(known.handle);
  table.erase(number);
}

void note_name(fuse_ino_t folder, const char* name) {
  const std::lock_guard lock(table_mutex);
  table[folder].names.insert(name);
}

std::vector<std::string> take_absent_names(fuse_ino_t folder) {
  const std::lock_guard lock(table_mutex);
  Known& known = table[folder];
  std::vector<std::string> absent;
  for (const std::string& name : known.names) {
    if (faccessat(known.handle, name.c_str(), F_OK, 0) != 0) absent.push_back(name);
  }
  for (const std::string& name : absent) known.names.erase(name);
  return absent;
}

}  // namespace shared_mount
