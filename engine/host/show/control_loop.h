#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>

#include "engine/text/user_error.h"

namespace earfield {

/// The thread that controls a rig, to which the others hand whatever is slow or must come in order.
/// That thread makes this, and holds its lock except while it waits or works `aside`.
class ControlLoop {
 public:
  using Job = std::function<void()>;

  // Any other thread.

  /// Makes the caller the controlling thread for a moment, to look or to do something quick.
  [[nodiscard]] std::unique_lock<std::mutex> borrow() { return std::unique_lock(control_); }
  /// The future has any error. Throws UserError if too many are waiting, or it is closed.
  std::future<void> post(Job job);

  // The controlling thread.

  /// Does the jobs that come within that time.
  void serve(std::chrono::milliseconds time);
  void aside(const Job& slow);
  /// Drops the jobs that are left, refuses more, and lets go of the lock.
  void close();

 private:
  std::mutex control_;
  std::unique_lock<std::mutex> held_{control_};
  std::mutex mutex_;
  std::condition_variable posted_;
  std::deque<std::packaged_task<void()>> jobs_;
  bool closed_ = false;
};

}  // namespace earfield
