#include "engine/host/host_threads.h"

#include <thread>

#include <tbb/info.h>

#include "engine/host/parallel_scheduler.h"
#include "engine/host/realtime_workers.h"

namespace earfield {
namespace {

class HostThreads final : public Threads {
 public:
  std::shared_ptr<void> start(std::function<void()> body) override {
    return std::make_shared<std::jthread>(std::move(body));
  }

  std::unique_ptr<Workers> workers(int lanes, Work work) override {
    if (work == Work::realtime) return std::make_unique<RealtimeWorkers>(lanes);
    return make_arena_workers(lanes, work == Work::learning);
  }

  std::unique_ptr<Scheduler> scheduler(int lanes) override {
    return make_parallel_scheduler(lanes);
  }
};

}  // namespace

Threads& host_threads() {
  static HostThreads threads;
  return threads;
}

int available_threads() { return tbb::info::default_concurrency(); }
int default_render_threads() { return std::min(available_threads(), 8); }

}  // namespace earfield
