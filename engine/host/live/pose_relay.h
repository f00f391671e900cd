#pragma once

#include <map>
#include <mutex>
#include <thread>

#include "engine/graph/followed_head.h"

namespace earfield {

/// Takes one head's changes from the audio thread, and hands them to every recording that is open.
class PoseRelay {
 public:
  using Sink = std::function<void(const TimedPose&)>;

  explicit PoseRelay(Ring<TimedPose>& changes)
      : changes_(changes), thread_([this](const std::stop_token& stop) {
          for (; !stop.stop_requested(); std::this_thread::sleep_for(kInterval)) {
            const std::lock_guard lock(mutex_);
            drain();
          }
        }) {}

  /// The sink first gets the last pose so far, if there is one.
  void add(const void* owner, Sink sink) {
    const std::lock_guard lock(mutex_);
    drain();
    if (last_) sink(*last_);
    sinks_[owner] = std::move(sink);
  }

  void remove(const void* owner) {
    const std::lock_guard lock(mutex_);
    drain();
    sinks_.erase(owner);
  }

 private:
  static constexpr std::chrono::milliseconds kInterval{40};

  void drain() {
    for (TimedPose next; changes_.pop({&next, 1}); last_ = next) {
      for (const auto& [owner, sink] : sinks_) sink(next);
    }
  }

  Ring<TimedPose>& changes_;
  std::mutex mutex_;
  std::map<const void*, Sink> sinks_;
  std::optional<TimedPose> last_;
  std::jthread thread_;
};

}  // namespace earfield
