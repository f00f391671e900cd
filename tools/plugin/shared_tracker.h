#pragma once

#include <functional>
#include <memory>

#include "engine/host/tracking/head_tracker.h"
#include "tools/plugin/session.h"

namespace earfield {

/// One plug-in's head tracker. All in a process that name one port share it, so that one tracker
/// turns every track.
class SharedTracker {
 public:
  struct Status {
    std::int64_t poses = 0;
    /// Of the last packet that was not taken.
    std::string complaint;
  };

  /// `steer` is given each new pose, from one thread at a time. Throws UserError.
  SharedTracker(const TrackerChoice& choice, std::function<void(const Pose&)> steer);
  ~SharedTracker();
  SharedTracker(const SharedTracker&) = delete;
  SharedTracker& operator=(const SharedTracker&) = delete;

  /// Those that TrackerChoice may name.
  static Names profiles();

  Status status() const;
  /// Of all that share its port.
  void recentre();

 private:
  class Port;

  void take(std::span<const std::byte> packet);

  std::string profile_;
  HeadTracker head_;
  std::function<void(const Pose&)> steer_;
  Status status_;
  std::shared_ptr<Port> port_;
};

}  // namespace earfield
