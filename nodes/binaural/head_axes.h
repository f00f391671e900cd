#pragma once

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"

namespace earfield {

/// The listener's orientation in the axes of a node's first input, which turn if the array is worn.
class HeadAxes {
 public:
  HeadAxes() = default;
  /// Declares that the node follows the head, with sound that lags its input by `lag` samples.
  HeadAxes(Setup& setup, int lag)
      : mount_(setup.in[0].mount),
        tick_seconds_(setup.tick / setup.rate),
        lag_seconds_((setup.input_latency + lag) / setup.rate) {
    if (!mount_ || mount_->wearer) setup.head_lag = lag;
  }

  Rotation at(const Tick& tick) const noexcept {
    const Rotation head = tick.controls.pose.orientation;
    if (!mount_) return head;
    if (!mount_->wearer) return {};
    const double seconds = static_cast<double>(tick.index) * tick_seconds_ - lag_seconds_;
    return mount_->wearer->at(seconds).orientation.inverse() * head;
  }

 private:
  std::shared_ptr<const Mount> mount_;
  double tick_seconds_ = 0;
  double lag_seconds_ = 0;
};

}  // namespace earfield
