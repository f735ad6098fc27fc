// Counts the heap that each simulated rank holds, since the system sees only their sum.
#include <malloc.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

#include "actors.hpp"
#include "communicator.hpp"

namespace {

struct Account {
  std::int64_t bytes = 0;
  std::int64_t peak = 0;

  void add(std::int64_t change) {
    bytes += change;
    peak = std::max(peak, bytes);
  }
};

/// SimGrid frees some of what a rank has allocated, so each piece remembers its owner.
struct alignas(std::max_align_t) Receipt {
  Account* owner;
  std::int64_t bytes;
};

Account& own_account() { return of_this_actor<Account>(); }

std::int64_t size_of(void* memory) { return static_cast<std::int64_t>(malloc_usable_size(memory)); }

}  // namespace

// Lanes use calloc and free, which the linker's --wrap leads through here.
extern "C" void* plain_calloc(std::size_t count, std::size_t size) asm("__real_calloc");
extern "C" void plain_free(void* memory) asm("__real_free");
extern "C" void* counted_calloc(std::size_t count, std::size_t size) asm("__wrap_calloc");
extern "C" void counted_free(void* memory) asm("__wrap_free");

void* counted_calloc(std::size_t count, std::size_t size) {
  void* memory = plain_calloc(count, size);
  own_account().add(size_of(memory));
  return memory;
}

void counted_free(void* memory) {
  own_account().add(-size_of(memory));
  plain_free(memory);
}

void* operator new(std::size_t bytes) {
  void* memory = std::malloc(sizeof(Receipt) + bytes);
  if (memory == nullptr) throw std::bad_alloc();
  auto* receipt = new (memory) Receipt{&own_account(), static_cast<std::int64_t>(bytes)};
  receipt->owner->add(receipt->bytes);
  return receipt + 1;
}

void operator delete(void* memory) noexcept {
  if (memory == nullptr) return;
  Receipt* receipt = static_cast<Receipt*>(memory) - 1;
  receipt->owner->add(-receipt->bytes);
  plain_free(receipt);
}

void operator delete(void* memory, std::size_t /*bytes*/) noexcept { operator delete(memory); }

std::int64_t kilopost::simulated_peak_bytes() { return own_account().peak; }
