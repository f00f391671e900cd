#pragma once

#include <atomic>

#include "engine/graph/threads.h"

namespace earfield {

/// Work that is too slow for a tick. Live it runs on a thread of its own; offline it runs at once,
/// so that renders repeat exactly.
///
/// From `start` until `collect` returns true, whatever the work touches is the work's alone.
/// Declare the job after all that, so that it is destroyed first.
class SlowJob {
 public:
  /// `threads` is Setup::background().
  SlowJob(std::function<void()> work, Threads* threads);
  /// Waits for work that is under way.
  ~SlowJob();
  SlowJob(const SlowJob&) = delete;
  SlowJob& operator=(const SlowJob&) = delete;

  /// For long work, which should then give up.
  bool stopping() const noexcept { return state_ == State::stopping; }

  // The audio thread.
  bool idle() const noexcept { return state_.load(std::memory_order_relaxed) == State::idle; }
  /// Only when `idle`.
  void start() noexcept;
  /// True once for each `start`, when the work is done.
  bool collect() noexcept;

 private:
  enum class State { idle, working, done, stopping };

  void serve();

  std::function<void()> work_;
  const Threads* threads_;
  std::atomic<State> state_ = State::idle;
  std::shared_ptr<void> thread_;
};

}  // namespace earfield
