#pragma once

#include <functional>
#include <memory>

#include "engine/dsp/workers.h"

namespace earfield {

class Scheduler;

/// The threads that a host lends to graphs. Without any, all work is done by the caller.
class Threads {
 public:
  enum class Work {
    /// Long work outside the ticks.
    learning,
    /// Within a tick, with nobody waiting; and with a device waiting.
    offline,
    realtime,
  };

  virtual ~Threads() = default;

  /// Runs `body` on a thread of its own. Letting go of the result waits for it to end.
  virtual std::shared_ptr<void> start(std::function<void()> body) = 0;
  /// With at most so many lanes.
  virtual std::unique_ptr<Workers> workers(int lanes, Work work) = 0;
  /// One that runs a plan's steps side by side.
  virtual std::unique_ptr<Scheduler> scheduler(int lanes) = 0;
  /// True while a real-time plan is being rendered offline, as in a DAW's bounce. Its slow work is
  /// then done within the tick, so that the sound repeats exactly. The audio thread.
  virtual bool offline() const noexcept { return false; }
};

}  // namespace earfield
