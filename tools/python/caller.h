#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include <pybind11/pybind11.h>

#include "engine/text/words.h"

namespace earfield::python {

namespace py = pybind11;

/// The Python thread that waits while the engine works on another, without the GIL. It alone runs
/// Python: the signal handlers, so that Ctrl-C works; the progress function; and nodes' functions,
/// which so see their caller's thread-local state, such as `torch.no_grad()`.
class Caller {
 public:
  /// With the GIL. `progress` is None, or takes a task's name and the fraction done. Whatever
  /// Python raises meanwhile ends the work, and is thrown from here.
  void run(const std::function<void()>& work, const py::object& progress);

  // Within the work, from any thread. Each throws once the work is to end.

  void heed() const;
  void report(std::string_view task, double done);
  /// Has `errand` done on the caller's thread, with the GIL.
  void ask(const std::function<void()>& errand);

  // Any thread.

  void warn(const std::string& message);
  Names take_warnings();

 private:
  struct Errand {
    const std::function<void()>& act;
    bool done = false;
  };

  /// Hands `errand` back, and waits a moment for another. False once the work has ended.
  bool wait(Errand*& errand);
  void attend(const Errand* errand, const py::object& progress);

  std::thread::id thread_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Errand*> errands_;
  bool finished_ = false;
  std::string task_;
  double done_ = 0;
  Names warnings_;
  std::atomic<bool> cancelled_ = false;
};

}  // namespace earfield::python
