// Looking up, making, removing and listing names.
#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <memory>

#include "inodes.hpp"

namespace shared_mount {
namespace {

using Listing = std::vector<std::string>;

void reply_entry(fuse_req_t request, fuse_ino_t folder, const char* name) {
  const fuse_entry_param entry = look_up(folder, name);
  fuse_reply_entry(request, &entry);
}

/// If the kernel was wrong about a name, ESTALE makes it look again and then give the true error.
void reply_made(fuse_req_t request, int result, fuse_ino_t folder, const char* name) {
  if (result == 0) return reply_entry(request, folder, name);
  fuse_reply_err(request, errno == EEXIST || errno == ENOENT ? ESTALE : errno);
}

/// An NFS client revalidates a folder when it is opened, and so notices the names that have gone.
void open_folder(fuse_req_t request, fuse_ino_t folder, fuse_file_info* file) {
  if (inode(folder).deleted()) return void(fuse_reply_err(request, ESTALE));
  fuse_lowlevel_notify_inval_inode(session, folder, -1, 0);
  for (const std::string& name : take_absent_names(folder)) {
    fuse_lowlevel_notify_inval_entry(session, folder, name.c_str(), name.size());
  }
  auto listing = std::make_unique<Listing>();
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(inode(folder).path(), error)) {
    listing->push_back(entry.path().filename());
  }
  if (error) return void(fuse_reply_err(request, error.value()));
  file->fh = reinterpret_cast<std::uintptr_t>(listing.release());
  fuse_reply_open(request, file);
}

/// Each name that is listed is looked up afresh.
void list_folder(fuse_req_t request, fuse_ino_t folder, std::size_t size, off_t first,
                 fuse_file_info* file) {
  const Listing& listing = *reinterpret_cast<Listing*>(file->fh);
  std::string reply(size, '\0');
  std::size_t used = 0;
  for (off_t i = first; i < std::ssize(listing); ++i) {
    const char* name = listing[i].c_str();
    if (used + fuse_add_direntry_plus(request, nullptr, 0, name, nullptr, 0) > size) break;
    const fuse_entry_param entry = look_up(folder, name);
    if (entry.ino == 0) continue;
    used += fuse_add_direntry_plus(request, &reply[used], size - used, name, &entry, i + 1);
  }
  fuse_reply_buf(request, reply.data(), used);
}

}  // namespace

void serve_names(fuse_lowlevel_ops& operations) {
  operations.lookup = reply_entry;
  operations.forget = [](fuse_req_t request, fuse_ino_t number, std::uint64_t lookups) {
    forget(number, lookups);
    fuse_reply_none(request);
  };
  operations.mkdir = [](fuse_req_t request, fuse_ino_t folder, const char* name, mode_t mode) {
    reply_made(request, mkdirat(inode(folder).handle, name, mode), folder, name);
  };
  operations.link = [](fuse_req_t request, fuse_ino_t number, fuse_ino_t folder, const char* name) {
    const std::string file = inode(number).path();
    const int result =
        linkat(AT_FDCWD, file.c_str(), inode(folder).handle, name, AT_SYMLINK_FOLLOW);
    reply_made(request, result, folder, name);
  };
  operations.unlink = [](fuse_req_t request, fuse_ino_t folder, const char* name) {
    reply_status(request, unlinkat(inode(folder).handle, name, 0));
  };
  operations.rmdir = [](fuse_req_t request, fuse_ino_t folder, const char* name) {
    reply_status(request, unlinkat(inode(folder).handle, name, AT_REMOVEDIR));
  };
  operations.rename = [](fuse_req_t request, fuse_ino_t folder, const char* name,
                         fuse_ino_t new_folder, const char* new_name, unsigned flags) {
    if (flags != 0) return void(fuse_reply_err(request, EINVAL));
    reply_status(request, renameat(inode(folder).handle, name, inode(new_folder).handle, new_name));
  };
  operations.opendir = open_folder;
  operations.readdirplus = list_folder;
  operations.releasedir = [](fuse_req_t request, fuse_ino_t, fuse_file_info* file) {
    delete reinterpret_cast<Listing*>(file->fh);
    fuse_reply_err(request, 0);
  };
}

}  // namespace shared_mount
