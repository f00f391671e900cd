#include "engine/dsp/slow_job.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {

SlowJob::SlowJob(std::function<void()> work, bool own_thread) : work_(std::move(work)) {
  if (own_thread) thread_ = std::thread(&SlowJob::serve, this);
}

SlowJob::~SlowJob() {
  if (!thread_.joinable()) return;
  state_ = State::stopping;
  state_.notify_one();
  thread_.join();
}

void SlowJob::start() noexcept {
  if (thread_.joinable()) {
    state_ = State::working;
    state_.notify_one();
  } else {
    work_();
    state_ = State::done;
  }
}

bool SlowJob::collect() noexcept {
  State expected = State::done;
  return state_.compare_exchange_strong(expected, State::idle);
}

void SlowJob::serve() {
  const FlushDenormals flush;
  for (State seen = state_; seen != State::stopping; seen = state_) {
    if (seen != State::working) {
      state_.wait(seen);
      continue;
    }
    work_();
    state_.compare_exchange_strong(seen, State::done);
  }
}

}  // namespace earfield
