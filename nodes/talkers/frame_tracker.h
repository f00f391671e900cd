#pragma once

#include "engine/graph/setup.h"
#include "nodes/field/direction_weights.h"
#include "nodes/talkers/talker_tracker.h"

namespace earfield {

/// Tracks the map at a node's first input: frames go in, and the tracker steps every 50 ms.
class FrameTracker {
 public:
  FrameTracker(const Setup& setup, int channels)
      : step_frames_(step_frames(setup)),
        finder_(model_of_map(setup, 0), setup.frames_per_second(setup.in[0])),
        tracker_(channels, step_seconds(setup)) {}

  static int step_frames(const Setup& setup) {
    return std::max(
        1, static_cast<int>(std::lround(kStepSeconds * setup.frames_per_second(setup.in[0]))));
  }
  static double step_seconds(const Setup& setup) {
    return step_frames(setup) / setup.frames_per_second(setup.in[0]);
  }

  /// Whether a step has ended.
  bool add(ConstRows map) noexcept {
    finder_.add(map);
    if (++frames_ % step_frames_ != 0) return false;
    tracker_.step(finder_.take());
    return true;
  }

  const TalkerTracker& tracker() const { return tracker_; }

 private:
  static constexpr double kStepSeconds = 0.05;

  int step_frames_;
  std::int64_t frames_ = 0;
  BearingFinder finder_;
  TalkerTracker tracker_;
};

}  // namespace earfield
