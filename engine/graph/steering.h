#pragma once

#include <array>

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"
#include "engine/graph/tick_delay.h"

namespace earfield {

/// All that remote controls have said of the sources.
struct Objects {
  static constexpr int kCount = 128;

  std::array<ObjectControl, kCount> controls;
  Vec3 origin;
};

/// A listener's head in one tick.
struct HeadState {
  Pose pose;
  /// If set, it stands in place of `pose`, and is on the clock of the graph's input.
  const PoseLog* log = nullptr;
};

/// What steers a plan from outside. Whatever is left empty stays at rest.
struct Steering {
  /// One for each listener.
  std::span<const HeadState> heads;
  std::span<const ObjectControl> objects;
  Vec3 origin;
  double clock_offset = 0;
};

/// Gives one step the pose of the moment at which its sound entered the graph. A live head cannot
/// wait for the graph, so there it gives the newest.
class HeadReader {
 public:
  /// `latency` is that of the sound that the step acts on.
  HeadReader(int listener, int latency, const Environment& environment)
      : listener_(listener),
        latency_(latency),
        tick_(environment.tick),
        rate_(environment.rate),
        recent_(environment.realtime ? 0 : latency / environment.tick) {}

  /// In every tick.
  void note(std::int64_t tick, const Steering& steering) noexcept {
    const HeadState head =
        listener_ < std::ssize(steering.heads) ? steering.heads[listener_] : HeadState{};
    recent_.push(tick, head.pose);
    log_ = head.log;
  }

  Pose at(std::int64_t tick) const noexcept {
    if (log_ != nullptr) return log_->at(static_cast<double>(tick * tick_ - latency_) / rate_);
    return recent_.at(tick);
  }

 private:
  int listener_;
  int latency_;
  int tick_;
  double rate_;
  TickDelay<Pose> recent_;
  const PoseLog* log_ = nullptr;
};

}  // namespace earfield
