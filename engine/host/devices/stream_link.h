#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <mutex>

#include "engine/dsp/rows.h"

namespace earfield {

/// What a stream plays.
struct StreamClient {
  /// Comes before the first period, and between two whenever their length changes.
  std::function<void(int frames)> set_period;
  /// The audio thread: one period, with a row for each of the graph's channels.
  std::function<void(ConstRows in, Rows out)> process;
  /// Samples by which its output lags its input.
  std::function<int()> latency;
};

/// Stands between streams and their client, which can thus be changed or taken away while a stream
/// is running, or is stuck in a frozen server. The audio thread never waits for it.
class StreamLink {
 public:
  explicit StreamLink(StreamClient client) : client_(std::move(client)) {}

  // Audio threads.

  /// Gives silence unless the client is there, is not paused, and is ready for this period.
  void process(ConstRows in, Rows out) noexcept;
  /// Sound was lost or late. All that are noted before the next period count as one.
  void note_xrun() noexcept { xrun_ = true; }
  /// Input that was thrown away to keep the latency.
  void note_dropped(std::int64_t frames) noexcept { dropped_frames_ += frames; }

  // Any other thread.

  void set_period(int frames);
  void pause(bool paused);
  /// When this returns, the client will not be called again.
  void cut();
  int client_latency();

  int period() const { return period_; }
  /// Those that reached the client.
  std::int64_t periods() const { return periods_; }
  std::int64_t xruns() const { return xruns_; }
  std::int64_t dropped_frames() const { return dropped_frames_; }

 private:
  /// Runs `change` between two periods.
  void between_periods(const std::function<void()>& change);

  StreamClient client_;
  /// Held by the threads that may wait, round all that they do with the client.
  std::mutex mutex_;
  /// Held by whoever is changing or playing the client.
  std::atomic_flag in_use_;
  bool cut_ = false;
  std::atomic<bool> paused_ = false;
  std::atomic<bool> xrun_ = false;
  std::atomic<int> period_ = 0;
  std::atomic<std::int64_t> periods_ = 0;
  std::atomic<std::int64_t> xruns_ = 0;
  std::atomic<std::int64_t> dropped_frames_ = 0;
};

}  // namespace earfield
