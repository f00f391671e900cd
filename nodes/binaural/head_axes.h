#pragma once

#include "engine/graph/setup.h"
#include "engine/graph/tick.h"

namespace earfield {

/// The axes of a node's first input, which turn if the array is worn.
class ArrayAxes {
 public:
  ArrayAxes() = default;
  /// For sound that lags the node's input by `lag` samples.
  ArrayAxes(const Setup& setup, int lag)
      : mount_(setup.in[0].mount),
        tick_seconds_(setup.tick / setup.rate),
        lag_seconds_((setup.input_latency + lag) / setup.rate) {}

  bool on_listener() const { return mount_ && !mount_->wearer; }

  /// For a node whose `parameter` gives directions in the world.
  void warn_if_on_listener(const Setup& setup, std::string_view parameter) const {
    if (on_listener())
      setup.warn(setup.args.locate(parameter,
                                   "the listener wears the array, so this turns with the head"));
  }

  /// No rotation unless the wearer's head was logged.
  Rotation from_world(const Tick& tick) const noexcept {
    if (!mount_ || !mount_->wearer) return {};
    const double seconds =
        static_cast<double>(tick.index) * tick_seconds_ - lag_seconds_ + tick.controls.clock_offset;
    return mount_->wearer->at(seconds).orientation.inverse();
  }

 private:
  std::shared_ptr<const Mount> mount_;
  double tick_seconds_ = 0;
  double lag_seconds_ = 0;
};

/// The listener's orientation in those axes.
class HeadAxes {
 public:
  HeadAxes() = default;
  /// Declares that the node follows the head, with sound that lags its input by `lag` samples.
  HeadAxes(Setup& setup, int lag) : array_(setup, lag) {
    if (!array_.on_listener()) setup.head_lag = lag;
  }

  Rotation at(const Tick& tick) const noexcept {
    return array_.on_listener() ? Rotation()
                                : array_.from_world(tick) * tick.controls.pose.orientation;
  }

 private:
  ArrayAxes array_;
};

}  // namespace earfield
