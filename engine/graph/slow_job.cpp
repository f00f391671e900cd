#include "engine/graph/slow_job.h"

#include "engine/dsp/float_hygiene.h"

namespace earfield {

SlowJob::SlowJob(std::function<void()> work, Threads* threads)
    : work_(std::move(work)), threads_(threads) {
  if (threads != nullptr) thread_ = threads->start([this] { serve(); });
}

SlowJob::~SlowJob() {
  if (!thread_) return;
  state_ = State::stopping;
  state_.notify_one();
  thread_.reset();
}

void SlowJob::start() noexcept {
  if (thread_ && !threads_->offline()) {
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
