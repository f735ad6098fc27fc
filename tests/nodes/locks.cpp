// As on NFS, flock and fcntl both lock bytes of the backing file, and an exclusive lock needs a
// descriptor that is open for writing. The kernel keeps a lock on a folder to itself.
#include <fcntl.h>
#include <sys/file.h>

#include "mount.hpp"

namespace shared_mount {
namespace {

void set_lock(fuse_req_t request, fuse_ino_t /*number*/, fuse_file_info* file, struct flock* range,
              int waits) {
  range->l_pid = 0;
  reply_status(request, fcntl(descriptor_of(file), waits != 0 ? F_OFD_SETLKW : F_OFD_SETLK, range));
}

}  // namespace

void serve_locks(fuse_lowlevel_ops& operations) {
  operations.setlk = set_lock;
  operations.getlk = [](fuse_req_t request, fuse_ino_t, fuse_file_info* file, struct flock* range) {
    range->l_pid = 0;
    if (fcntl(descriptor_of(file), F_OFD_GETLK, range) != 0) return reply_status(request, -1);
    fuse_reply_lock(request, range);
  };
  operations.flock = [](fuse_req_t request, fuse_ino_t number, fuse_file_info* file, int how) {
    struct flock whole {};
    whole.l_type = (how & LOCK_EX) != 0 ? F_WRLCK : (how & LOCK_SH) != 0 ? F_RDLCK : F_UNLCK;
    set_lock(request, number, file, &whole, (how & LOCK_NB) == 0);
  };
}

}  // namespace shared_mount
