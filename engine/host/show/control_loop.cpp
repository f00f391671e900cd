#include "engine/host/show/control_loop.h"

namespace earfield {

std::future<void> ControlLoop::post(Job job) {
  constexpr std::size_t kMostJobs = 64;
  const std::lock_guard lock(mutex_);
  if (closed_) fail("the rig is stopping");
  if (jobs_.size() >= kMostJobs) fail("the rig is busy with earlier commands");
  posted_.notify_one();
  return jobs_.emplace_back(std::move(job)).get_future();
}

void ControlLoop::serve(std::chrono::milliseconds time) {
  const auto end = std::chrono::steady_clock::now() + time;
  do {
    std::packaged_task<void()> job;
    aside([&] {
      std::unique_lock lock(mutex_);
      if (!posted_.wait_until(lock, end, [this] { return !jobs_.empty(); })) return;
      job = std::move(jobs_.front());
      jobs_.pop_front();
    });
    if (job.valid()) job();
  } while (std::chrono::steady_clock::now() < end);
}

void ControlLoop::aside(const Job& slow) {
  held_.unlock();
  try {
    slow();
  } catch (...) {
    held_.lock();
    throw;
  }
  held_.lock();
}

void ControlLoop::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  jobs_.clear();
  if (held_) held_.unlock();
}

}  // namespace earfield
