#include "tools/python/without_gil.h"

#include <atomic>

#include <unistd.h>

namespace earfield::python {
namespace {

std::atomic<int> works_under_way = 0;
std::atomic<std::thread::id> exiting_thread;

}  // namespace

EngineWork::EngineWork() { ++works_under_way; }
EngineWork::~EngineWork() { --works_under_way; }

WithoutGil::WithoutGil() : state_(PyEval_SaveThread()) { stop_if_left_behind(); }

WithoutGil::~WithoutGil() {
  stop_if_left_behind();
  PyEval_RestoreThread(state_);
}

void WithoutGil::stop_if_left_behind() {
  if (!is_left_behind(std::this_thread::get_id())) return;
  work_.reset();
  for (;;) pause();
}

bool is_left_behind(std::thread::id thread) {
  const std::thread::id exiting = exiting_thread;
  return exiting != std::thread::id() && exiting != thread;
}

void await_engine_at_exit() {
  constexpr int kMostPauses = 300;
  exiting_thread = std::this_thread::get_id();
  const pybind11::gil_scoped_release released;
  for (int pauses = 0; works_under_way > 0 && pauses < kMostPauses; ++pauses)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

}  // namespace earfield::python
