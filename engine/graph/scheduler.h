#pragma once

#include <memory>

#include "engine/graph/plan.h"

namespace earfield {

/// The two ends of an offline run. Each is called once for every tick, in order, but the two may
/// be called at the same time from different threads. Either may throw to end the run.
class Transport {
 public:
  virtual ~Transport() = default;
  /// Fills the plan's input and the controls; false if there is no such tick.
  virtual bool supply(std::int64_t tick, Controls& controls) = 0;
  /// The plan's outputs hold this tick.
  virtual void collect(std::int64_t tick) = 0;
};

/// Runs a plan to the end of its input. Every scheduler gives the same bits.
class Scheduler {
 public:
  virtual ~Scheduler() = default;
  /// Sets what this scheduler needs of the plans that it runs.
  virtual void configure(PlanRequest& request) const = 0;
  virtual void run(const Plan& plan, Transport& transport) = 0;
};

/// One thread gives the serial scheduler, which takes each tick through the whole graph while it
/// is in the cache. More give the parallel one.
std::unique_ptr<Scheduler> make_scheduler(int threads);

/// A pipeline on oneTBB: nodes work on successive runs of ticks at the same time, and heavy nodes
/// also spread their channels.
std::unique_ptr<Scheduler> make_parallel_scheduler(int threads);

/// Threads on oneTBB for long work outside a plan's ticks, such as learning.
std::unique_ptr<Workers> make_workers(int threads);

/// The processors that this process may use.
int available_threads();

}  // namespace earfield
