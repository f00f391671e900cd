#include "tests/support/realtime_watch.h"

#include <atomic>
#include <cerrno>
#include <cstddef>

#include <dlfcn.h>
#include <sys/types.h>

namespace {

thread_local earfield::test::Offences* watched = nullptr;

void note_allocation() {
  if (watched != nullptr) ++watched->allocations;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): the C library's names.
extern "C" {

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
// The sanitizer owns malloc, and calls these.
void __sanitizer_malloc_hook(const volatile void* /*block*/, std::size_t /*size*/) {
  note_allocation();
}
void __sanitizer_free_hook(const volatile void* /*block*/) { note_allocation(); }
#else
void* __libc_malloc(std::size_t size);
void* __libc_calloc(std::size_t count, std::size_t size);
void* __libc_realloc(void* block, std::size_t size);
void* __libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void* block);

void* malloc(std::size_t size) {
  note_allocation();
  return __libc_malloc(size);
}
void* calloc(std::size_t count, std::size_t size) {
  note_allocation();
  return __libc_calloc(count, size);
}
void* realloc(void* block, std::size_t size) {
  note_allocation();
  return __libc_realloc(block, size);
}
void* memalign(std::size_t alignment, std::size_t size) {
  note_allocation();
  return __libc_memalign(alignment, size);
}
void* aligned_alloc(std::size_t alignment, std::size_t size) { return memalign(alignment, size); }
int posix_memalign(void** block, std::size_t alignment, std::size_t size) {
  *block = memalign(alignment, size);
  return *block == nullptr ? ENOMEM : 0;
}
void free(void* block) {
  if (block != nullptr) note_allocation();
  __libc_free(block);
}
#endif

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  using Lock = int (*)(pthread_mutex_t*);
  static std::atomic<Lock> next = nullptr;
  if (next.load(std::memory_order_relaxed) == nullptr) {
    next.store(reinterpret_cast<Lock>(dlsym(RTLD_NEXT, "pthread_mutex_lock")),
               std::memory_order_relaxed);
  }
  if (watched != nullptr) ++watched->locks;
  return next.load(std::memory_order_relaxed)(mutex);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace earfield::test {

RealtimeWatch::RealtimeWatch(Offences& offences) { watched = &offences; }
RealtimeWatch::~RealtimeWatch() { watched = nullptr; }

}  // namespace earfield::test
