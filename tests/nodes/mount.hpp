#pragma once

#define FUSE_USE_VERSION 31
#include <fuse3/fuse_lowlevel.h>

#include <cerrno>

namespace shared_mount {

/// How long the kernel trusts a name, the absence of a name, or attributes.
constexpr double cache_s = 60;

inline fuse_session* session = nullptr;

/// Answers with the outcome of a system call.
inline void reply_status(fuse_req_t request, long result) {
  fuse_reply_err(request, result < 0 ? errno : 0);
}

inline int descriptor_of(const fuse_file_info* file) { return static_cast<int>(file->fh); }

void serve_names(fuse_lowlevel_ops& operations);
void serve_contents(fuse_lowlevel_ops& operations);
void serve_locks(fuse_lowlevel_ops& operations);

}  // namespace shared_mount
