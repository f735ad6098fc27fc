#include "unsynced.hpp"

#include <sys/utsname.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <array>
#include <mutex>

namespace shared_mount {
namespace {

constexpr std::string_view mark_prefix = "trusted.unsynced.";

const std::string own_mark = [] {
  utsname node{};
  uname(&node);
  return std::string(mark_prefix) + node.nodename;
}();

std::mutex marks_mutex;

}  // namespace

ssize_t write_unsynced(int descriptor, std::string_view bytes, off_t offset) {
  const std::lock_guard lock(marks_mutex);
  off_t first = 0;
  if (fgetxattr(descriptor, own_mark.c_str(), &first, sizeof first) < 0 || offset < first) {
    if (fsetxattr(descriptor, own_mark.c_str(), &offset, sizeof offset, 0) != 0) return -1;
  }
  return pwrite(descriptor, bytes.data(), bytes.size(), offset);
}

void make_durable(const std::string& path, Writers whose) {
  const std::lock_guard lock(marks_mutex);
  std::array<char, 1024> names{};
  const ssize_t length = listxattr(path.c_str(), names.data(), names.size());
  for (ssize_t at = 0; at < length;) {
    const std::string name = &names[at];
    at += std::ssize(name) + 1;
    const Writers writer = name == own_mark ? Writers::this_node : Writers::other_nodes;
    if (name.starts_with(mark_prefix) && (whose == writer || whose == Writers::all_nodes)) {
      removexattr(path.c_str(), name.c_str());
    }
  }
}

}  // namespace shared_mount
