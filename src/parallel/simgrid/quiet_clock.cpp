// The processor's clock without the host's noise. SimGrid times each rank's work by this clock, so
// a hiccup of the host would hold up one rank, and then all that wait for it.
//
// A burst is what a rank does between two looks at the clock. With KILOPOST_TIMINGS naming a file,
// it counts for the least time that it has taken in any run with that file.
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <span>
#include <vector>

#include "actors.hpp"
#include "communicator.hpp"

namespace {

constexpr std::int64_t nanoseconds_per_s = 1'000'000'000;

/// The file is a list of these, which only grows.
struct Timing {
  std::uint64_t burst;
  std::int64_t nanoseconds;
  auto operator<=>(const Timing&) const = default;
};

class Timings {
 public:
  explicit Timings(const char* path) : file_(path == nullptr ? nullptr : std::fopen(path, "a+b")) {
    if (path != nullptr && file_ == nullptr) {
      std::perror(path);
      std::exit(2);
    }
    for (Timing timing{}; file_ != nullptr && std::fread(&timing, sizeof timing, 1, file_) == 1;) {
      earlier_.push_back(timing);
    }
    std::sort(earlier_.begin(), earlier_.end());
  }

  std::int64_t least(Timing now) {
    const auto best = std::lower_bound(earlier_.begin(), earlier_.end(), Timing{now.burst, 0});
    if (best != earlier_.end() && *best <= now) return best->nanoseconds;
    if (file_ != nullptr) std::fwrite(&now, sizeof now, 1, file_);
    return now.nanoseconds;
  }

 private:
  std::FILE* file_;  // closed at exit
  std::vector<Timing> earlier_;
};

Timings timings(std::getenv("KILOPOST_TIMINGS"));

/// A burst is known by its rank, the work last named, and the depth of the stack at each look
/// since. So a run that takes another turn than an earlier one borrows none of its times there.
struct Trail {
  std::uint64_t burst = 0;
  std::uintptr_t first_frame = 0;

  void add(std::uint64_t word) {
    burst = (burst ^ word) * 0x9e3779b97f4a7c15U;  // Fibonacci hashing
    burst ^= burst >> 32U;
  }
};

std::int64_t processor_nanoseconds() {
  timespec now{};
  syscall(SYS_clock_gettime, CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * nanoseconds_per_s + now.tv_nsec;
}

/// What reading that clock adds to a burst. It takes a system call, and a real rank's clock none.
std::int64_t cost_of_a_look() {
  std::int64_t least = nanoseconds_per_s;
  for (int trial = 0; trial < 1000; ++trial) {
    const std::int64_t before = processor_nanoseconds();
    least = std::min(least, processor_nanoseconds() - before);
  }
  return least;
}

}  // namespace

void kilopost::name_simulated_work(std::span<const std::int64_t> name) {
  auto& trail = of_this_actor<Trail>();
  trail.burst = actor_number();
  for (const std::int64_t word : name) trail.add(static_cast<std::uint64_t>(word));
}

// Takes the place of the C library's, for SimGrid too.
extern "C" int quiet_time(clockid_t clock, timespec* time) asm("clock_gettime");

int quiet_time(clockid_t clock, timespec* time) {
  if (clock != CLOCK_THREAD_CPUTIME_ID) {
    return static_cast<int>(syscall(SYS_clock_gettime, clock, time));
  }
  static std::int64_t last_look = 0;
  static std::int64_t quiet = 0;
  static const std::int64_t look = cost_of_a_look();
  const std::int64_t taken = std::max<std::int64_t>(processor_nanoseconds() - last_look - look, 0);
  auto& trail = of_this_actor<Trail>();
  const auto frame = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
  if (trail.first_frame == 0) trail = {actor_number(), frame};
  trail.add(frame - trail.first_frame);
  quiet += timings.least({trail.burst, taken});
  *time = {quiet / nanoseconds_per_s, quiet % nanoseconds_per_s};
  last_look = processor_nanoseconds();
  return 0;
}
