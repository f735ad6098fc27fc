#include "kilopost/output/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <fstream>
#include <system_error>
#include <thread>

#include "kilopost/parallel/fresh_name.hpp"
#include "kilopost/parallel/shared_file.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(int code, std::string_view action, const fs::path& path) {
  throw std::system_error(code, std::generic_category(),
                          fmt::format("cannot {} {}", action, path.string()));
}

/// Calls a system call on the open file. One that the file system lacks is no failure.
template <class Call>
void apply_if_supported(const fs::path& path, int flags, Call call) {
  const int descriptor = open(path.c_str(), flags | O_CLOEXEC);
  if (descriptor < 0) fail(errno, "open", path);
  const int code = call(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (code != 0 && code != EINVAL && code != EOPNOTSUPP && code != ENOSYS && code != EINTR) {
    fail(code, "write", path);
  }
}

}  // namespace

std::string read_file(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) fail(errno, "read", path);
  std::string text(fs::file_size(path), '\0');
  file.read(text.data(), static_cast<std::streamsize>(text.size()));
  if (file.bad()) fail(errno, "read", path);
  text.resize(static_cast<std::size_t>(file.gcount()));
  return text;
}

void write_atomically(const fs::path& path, std::string_view text) {
  const fs::path draft = draft_name(World(), path);
  try {
    SharedFile file(World(), draft, 0);
    file.write_at(0, text);
    file.close();
    put_in_place(draft, path);
  } catch (const std::system_error& error) {
    std::error_code ignored;
    fs::remove(draft, ignored);
    fail(error.code().value(), "write", path);
  }
}

void put_in_place(const fs::path& draft, const fs::path& path) {
  fs::rename(draft, path);
  sync_to_disk(fs::absolute(path).parent_path());
}

void refresh_names(const fs::path& folder) {
  std::error_code absent;
  for (fs::directory_iterator entry(folder, absent); entry != fs::directory_iterator();) {
    entry.increment(absent);
  }
}

void sync_to_disk(const fs::path& path) { apply_if_supported(path, O_RDONLY, fsync); }

void reserve_space(const fs::path& path) {
  const auto size = static_cast<off_t>(fs::file_size(path));
  apply_if_supported(path, O_WRONLY, [&](int file) { return fallocate(file, 0, 0, size); });
}

std::string fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

// Only the lock of a regular file that is open for writing holds on other nodes, on NFS and Lustre.
FileLock::FileLock(const fs::path& path, double patience_s)
    : descriptor_(open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) fail(errno, "open", path);
  constexpr std::chrono::duration<double> pause(0.02);
  while (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
    enforced_ = errno == EWOULDBLOCK || errno == EINTR;
    if (!enforced_) break;
    patience_s -= pause.count();
    granted_ = patience_s > 0;
    if (!granted_) break;
    std::this_thread::sleep_for(pause);
  }
}

FileLock::~FileLock() { close(descriptor_); }

}  // namespace kilopost
