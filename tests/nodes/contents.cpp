// The attributes and the bytes of files. Reading or truncating a file recalls what other nodes
// hold.
#include <fcntl.h>
#include <unistd.h>

#include "inodes.hpp"
#include "unsynced.hpp"

namespace shared_mount {
namespace {

void get_attributes(fuse_req_t request, fuse_ino_t number, fuse_file_info* /*file*/) {
  const Inode& known = inode(number);
  struct stat status {};
  if (fstat(known.handle, &status) != 0 || (status.st_nlink == 0 && known.times_open == 0)) {
    return void(fuse_reply_err(request, ESTALE));
  }
  fuse_reply_attr(request, &status, cache_s);
}

/// Sets the size and the mode. Owners and times stay as they are.
void set_attributes(fuse_req_t request, fuse_ino_t number, struct stat* wanted, int which,
                    fuse_file_info* file) {
  const std::string path = inode(number).path();
  if ((which & FUSE_SET_ATTR_SIZE) != 0) {
    make_durable(path, Writers::all_nodes);
    if (truncate(path.c_str(), wanted->st_size) != 0) return reply_status(request, -1);
  }
  if ((which & FUSE_SET_ATTR_MODE) != 0 && chmod(path.c_str(), wanted->st_mode) != 0) {
    return reply_status(request, -1);
  }
  get_attributes(request, number, file);
}

/// As on NFS, it is the client that decides where an append goes.
int backing_flags(const fuse_file_info* file) {
  return file->flags & (O_ACCMODE | O_CREAT | O_EXCL | O_TRUNC);
}

/// Close-to-open: the kernel drops the file's attributes here, and its pages on the reply.
void note_opened(fuse_ino_t number, int descriptor, fuse_file_info* file) {
  file->fh = descriptor;
  ++inode(number).times_open;
  if ((file->flags & O_TRUNC) != 0) make_durable(inode(number).path(), Writers::all_nodes);
  fuse_lowlevel_notify_inval_inode(session, number, -1, 0);
}

void open_file(fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
  if (inode(number).deleted()) return void(fuse_reply_err(request, ESTALE));
  const int descriptor = open(inode(number).path().c_str(), backing_flags(file), 0);
  if (descriptor < 0) return reply_status(request, -1);
  note_opened(number, descriptor, file);
  fuse_reply_open(request, file);
}

void create_file(fuse_req_t request, fuse_ino_t folder, const char* name, mode_t mode,
                 fuse_file_info* file) {
  if (inode(folder).deleted()) return void(fuse_reply_err(request, ESTALE));
  const int descriptor = openat(inode(folder).handle, name, backing_flags(file), mode);
  if (descriptor < 0) return reply_status(request, -1);
  note_name(folder, name);
  const fuse_entry_param entry = enter(open(path_of(descriptor).c_str(), O_PATH));
  note_opened(entry.ino, descriptor, file);
  fuse_reply_create(request, &entry, file);
}

void read_file(fuse_req_t request, fuse_ino_t number, std::size_t size, off_t offset,
               fuse_file_info* file) {
  make_durable(inode(number).path(), Writers::other_nodes);
  std::string bytes(size, '\0');
  const ssize_t count = pread(descriptor_of(file), bytes.data(), size, offset);
  if (count < 0) return reply_status(request, count);
  fuse_reply_buf(request, bytes.data(), count);
}

void write_file(fuse_req_t request, fuse_ino_t /*number*/, const char* bytes, std::size_t size,
                off_t offset, fuse_file_info* file) {
  const ssize_t count = write_unsynced(descriptor_of(file), {bytes, size}, offset);
  if (count < 0) return reply_status(request, count);
  fuse_reply_write(request, count);
}

}  // namespace

void serve_contents(fuse_lowlevel_ops& operations) {
  operations.getattr = get_attributes;
  operations.setattr = set_attributes;
  operations.open = open_file;
  operations.create = create_file;
  operations.read = read_file;
  operations.write = write_file;
  operations.fsync = [](fuse_req_t request, fuse_ino_t number, int, fuse_file_info*) {
    make_durable(inode(number).path(), Writers::this_node);
    fuse_reply_err(request, 0);
  };
  operations.release = [](fuse_req_t request, fuse_ino_t number, fuse_file_info* file) {
    --inode(number).times_open;
    reply_status(request, close(descriptor_of(file)));
  };
  operations.statfs = [](fuse_req_t request, fuse_ino_t number) {
    struct statvfs space {};
    if (fstatvfs(inode(number).handle, &space) != 0) return reply_status(request, -1);
    fuse_reply_statfs(request, &space);
  };
}

}  // namespace shared_mount
