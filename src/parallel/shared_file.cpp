#include "kilopost/parallel/shared_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <optional>
#include <stdexcept>
#include <system_error>
#include <utility>

#include "communicator.hpp"
#include "kilopost/parallel/collectives.hpp"
#include "kilopost/parallel/fresh_name.hpp"

namespace kilopost {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_write = 1U << 30U;  // MPI counts in int

[[noreturn]] void fail(const fs::path& path) {
  throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
}

int open_for_writing(const fs::path& path) {
  const int descriptor = open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) fail(path);
  return descriptor;
}

void write_plainly(int descriptor, std::int64_t offset, std::string_view bytes,
                   const fs::path& path) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(descriptor, bytes.data(), bytes.size(), offset);
    if (written < 0 && errno == EINTR) continue;
    if (written <= 0) fail(path);
    offset += written;
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void check(int code, const fs::path& path) {
  if (code == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  throw std::runtime_error("cannot write " + path.string() + ": " + text.data());
}

}  // namespace

MpiFileName::MpiFileName(const fs::path& path) : name_(path) {
  if (path.parent_path().string().find(':') == std::string::npos) return;
  folder_ = open(path.parent_path().c_str(), O_PATH | O_CLOEXEC);
  if (folder_ < 0) fail(path);
  name_ = fs::path("/proc/self/fd") / std::to_string(folder_) / path.filename();
}

MpiFileName::~MpiFileName() {
  if (folder_ >= 0) close(folder_);
}

struct SharedFile::Handle {
  std::optional<FreshName> fresh;
  std::optional<MpiFileName> name;
  int descriptor = -1;
  MPI_File file = MPI_FILE_NULL;
};

SharedFile::SharedFile(const World& world, fs::path path, std::int64_t keep)
    : world_(world), path_(std::move(path)), handle_(std::make_unique<Handle>()) {
  if (world.is_root()) {
    ::close(open_for_writing(path_));
    if (truncate(path_.c_str(), keep) != 0) fail(path_);
  }
  const fs::path& name = handle_->fresh.emplace(world, path_).common();
  // SimGrid's MPI-IO only counts the bytes.
  if (world.size() == 1 || simulated_cluster) {
    handle_->descriptor = open_for_writing(name);
  } else {
    check(MPI_File_open(assembled(world), handle_->name.emplace(name).c_str(), MPI_MODE_WRONLY,
                        MPI_INFO_NULL, &handle_->file),
          path_);
  }
}

SharedFile::~SharedFile() {
  if (handle_->descriptor >= 0) ::close(handle_->descriptor);
}

// The writes are independent, since only those report how much of each rank's data was written.
void SharedFile::write_at(std::int64_t offset, std::string_view bytes) {
  if (handle_->descriptor >= 0) return write_plainly(handle_->descriptor, offset, bytes, path_);
  while (!bytes.empty()) {
    const auto wanted = static_cast<int>(std::min(bytes.size(), largest_write));
    MPI_Status status{};
    const int code =
        MPI_File_write_at(handle_->file, offset, bytes.data(), wanted, MPI_BYTE, &status);
    int written = 0;
    if (code == MPI_SUCCESS) MPI_Get_count(&status, MPI_BYTE, &written);
    if (written <= 0) {
      // MPI seldom says why, so ask the system.
      handle_->descriptor = open_for_writing(handle_->fresh->path());
      write_plainly(handle_->descriptor, offset, bytes, path_);
      check(code == MPI_SUCCESS ? MPI_ERR_IO : code, path_);
    }
    offset += written;
    bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void SharedFile::sync() {
  if (handle_->descriptor < 0) {
    barrier(world_);
    check(MPI_File_sync(handle_->file), path_);
  } else if (!simulated_cluster && fdatasync(handle_->descriptor) != 0) {
    fail(path_);
  }
  barrier(world_);
}

void SharedFile::close() {
  sync();
  if (handle_->descriptor < 0) {
    check(MPI_File_close(&handle_->file), path_);
  } else if (::close(std::exchange(handle_->descriptor, -1)) != 0) {
    fail(path_);
  }
  barrier(world_);
  handle_->fresh.reset();
}

}  // namespace kilopost
