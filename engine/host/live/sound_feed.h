#pragma once

#include <atomic>
#include <thread>

#include "engine/host/live/frame_queue.h"

namespace earfield {

/// A copy of a rig's sound for another thread. If that falls a second behind, the rest is lost.
class SoundFeed {
 public:
  SoundFeed(int channels, int rate) : channels_(channels), queue_(channels, rate) {}

  int channels() const { return channels_; }
  std::int64_t lost_frames() const { return lost_; }

  /// The audio thread.
  void push(ConstRows rows, int count) noexcept {
    if (!queue_.push(rows, count)) lost_ += count;
  }

  /// Waits until it can fill the rows, or returns false when it is stopped. It polls, since the
  /// audio thread may wake nobody.
  bool await(Rows rows, const std::stop_token& stop,
             std::chrono::milliseconds interval = std::chrono::milliseconds(3)) {
    while (!stop.stop_requested()) {
      if (queue_.pop(rows, rows.width)) return true;
      std::this_thread::sleep_for(interval);
    }
    return false;
  }

 private:
  int channels_;
  FrameQueue queue_;
  std::atomic<std::int64_t> lost_ = 0;
};

}  // namespace earfield
