#pragma once

#include <optional>

#include "engine/space/rotation.h"
#include "engine/space/timeline.h"

namespace earfield {

/// The listener's head. Without a position it is at whatever seat the graph or scene gives.
struct Pose {
  Rotation orientation;
  std::optional<Vec3> position;

  bool operator==(const Pose&) const = default;
};

inline Pose between(const Pose& a, const Pose& b, double fraction) {
  Pose pose{between(a.orientation, b.orientation, fraction), a.position};
  if (a.position && b.position) pose.position = between(*a.position, *b.position, fraction);
  return pose;
}

using PoseLog = Timeline<Pose>;

}  // namespace earfield
