#include "engine/host/devices/stream_link.h"

#include <thread>

namespace earfield {

void StreamLink::process(ConstRows in, Rows out) noexcept {
  out.clear();
  if (paused_ || in_use_.test_and_set(std::memory_order_acquire)) return;
  if (!cut_ && out.width == period_) {
    if (xrun_.exchange(false)) ++xruns_;
    client_.process(in, out);
    ++periods_;
  }
  in_use_.clear(std::memory_order_release);
}

void StreamLink::between_periods(const std::function<void()>& change) {
  const std::lock_guard lock(mutex_);
  // A graph that is too heavy leaves hardly a gap between its periods.
  const bool was_paused = paused_.exchange(true);
  while (in_use_.test_and_set(std::memory_order_acquire))
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  if (!cut_) change();
  in_use_.clear(std::memory_order_release);
  paused_ = was_paused;
}

void StreamLink::set_period(int frames) {
  if (frames == period_) return;
  between_periods([&] {
    client_.set_period(frames);
    period_ = frames;
  });
}

void StreamLink::pause(bool paused) {
  const std::lock_guard lock(mutex_);
  paused_ = paused;
}

void StreamLink::cut() {
  between_periods([&] { cut_ = true; });
}

int StreamLink::client_latency() {
  const std::lock_guard lock(mutex_);
  return cut_ ? 0 : client_.latency();
}

}  // namespace earfield
