#pragma once

#include <optional>
#include <thread>

#include <pybind11/pybind11.h>

namespace earfield::python {

// Python ends a daemon thread that takes the GIL while the interpreter exits, which would abort the
// process from here; and the engine's tables are freed soon after. So the exit waits for the
// engine, and such a thread then stops for good.

/// The exit waits a while for all of these to end.
class EngineWork {
 public:
  EngineWork();
  ~EngineWork();
  EngineWork(const EngineWork&) = delete;
  EngineWork& operator=(const EngineWork&) = delete;
};

/// Releases the GIL while it lives.
class WithoutGil {
 public:
  WithoutGil();
  ~WithoutGil();
  WithoutGil(const WithoutGil&) = delete;
  WithoutGil& operator=(const WithoutGil&) = delete;

 private:
  void stop_if_left_behind();

  std::optional<EngineWork> work_{std::in_place};
  PyThreadState* state_;
};

/// Whether the interpreter is exiting, on another thread than `thread`.
bool is_left_behind(std::thread::id thread);

/// For `atexit`.
void await_engine_at_exit();

}  // namespace earfield::python
