#pragma once

namespace earfield::test {

/// Calls to the allocator and to pthread_mutex_lock, from any library.
struct Offences {
  long allocations = 0;
  long locks = 0;
};

/// Counts this thread's offences into `offences` while it lives.
class RealtimeWatch {
 public:
  explicit RealtimeWatch(Offences& offences);
  ~RealtimeWatch();
  RealtimeWatch(const RealtimeWatch&) = delete;
  RealtimeWatch& operator=(const RealtimeWatch&) = delete;
};

}  // namespace earfield::test
