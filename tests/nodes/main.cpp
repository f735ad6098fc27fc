// Usage: shared_mount FOLDER
//
// Covers FOLDER with the view of it that one client of a network file system would have. Each node
// runs this in a mount namespace of its own. It prints a line when it is ready.
#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdio>

#include "inodes.hpp"

int main(int count, char** words) {
  using namespace shared_mount;
  if (count != 2) {
    std::fputs("Usage: shared_mount FOLDER\n", stderr);
    return 2;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  rlimit descriptors{};  // one for each file that the kernel remembers
  getrlimit(RLIMIT_NOFILE, &descriptors);
  descriptors.rlim_cur = descriptors.rlim_max;
  setrlimit(RLIMIT_NOFILE, &descriptors);

  fuse_lowlevel_ops operations{};
  serve_names(operations);
  serve_contents(operations);
  serve_locks(operations);
  inode(FUSE_ROOT_ID).handle = open(words[1], O_PATH);
  fuse_args no_options = FUSE_ARGS_INIT(1, words);
  session = fuse_session_new(&no_options, &operations, sizeof operations, nullptr);
  if (session == nullptr || fuse_session_mount(session, words[1]) != 0) return 1;
  std::puts("mounted");
  std::fflush(stdout);
  return fuse_session_loop_mt(session, 0) == 0 ? 0 : 1;
}
