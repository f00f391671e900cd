#include "tools/python/caller.h"

#include <future>
#include <utility>

#include "tools/python/without_gil.h"

namespace earfield::python {
namespace {

constexpr std::chrono::milliseconds kAttention{50};

/// Not a std::exception, which a study would take for the failure of one run.
struct Cancelled {};

}  // namespace

void Caller::run(const std::function<void()>& work, const py::object& progress) {
  finished_ = false;
  thread_ = std::this_thread::get_id();
  std::future<void> outcome = std::async(std::launch::async, [&] {
    const std::shared_ptr<void> finish(nullptr, [this](void* /*nothing*/) {
      const std::lock_guard lock(mutex_);
      finished_ = true;
      changed_.notify_all();
    });
    const EngineWork under_way;
    work();
  });
  std::exception_ptr raised;
  for (Errand* errand = nullptr; wait(errand);) {
    try {
      if (!raised) attend(errand, progress);
    } catch (const std::exception&) {
      raised = std::current_exception();
      cancelled_ = true;
    }
  }
  if (raised) std::rethrow_exception(raised);
  outcome.get();
}

bool Caller::wait(Errand*& errand) {
  const WithoutGil released;
  std::unique_lock lock(mutex_);
  if (errand != nullptr) {
    errand->done = true;
    changed_.notify_all();
  }
  changed_.wait_for(lock, kAttention, [this] { return finished_ || !errands_.empty(); });
  errand = errands_.empty() ? nullptr : errands_.front();
  if (errand != nullptr) errands_.pop_front();
  return !finished_;
}

void Caller::attend(const Errand* errand, const py::object& progress) {
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  if (errand != nullptr) errand->act();
  std::unique_lock lock(mutex_);
  const auto [task, done] = std::pair(task_, done_);
  lock.unlock();
  if (!task.empty() && !progress.is_none()) progress(task, std::min(done, 1.0));
}

void Caller::heed() const {
  if (cancelled_ || is_left_behind(thread_)) throw Cancelled();
}

void Caller::report(std::string_view task, double done) {
  heed();
  const std::lock_guard lock(mutex_);
  if (task_ != task) task_ = task;
  done_ = done;
}

void Caller::ask(const std::function<void()>& errand) {
  Errand asked{errand};
  std::unique_lock lock(mutex_);
  errands_.push_back(&asked);
  changed_.notify_all();
  changed_.wait(lock, [&] { return asked.done; });
  heed();
}

void Caller::warn(const std::string& message) {
  const std::lock_guard lock(mutex_);
  warnings_.push_back(message);
}

Names Caller::take_warnings() {
  const std::lock_guard lock(mutex_);
  return std::exchange(warnings_, {});
}

}  // namespace earfield::python
