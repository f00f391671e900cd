#pragma once

#include "engine/space/vec3.h"

namespace earfield {

/// Degrees, applied in this order: +yaw turns left, +pitch looks up, +roll lowers the right ear.
struct YawPitchRoll {
  double yaw = 0;
  double pitch = 0;
  double roll = 0;
};

/// A unit quaternion. As a head's orientation it takes the head's axes to the world's.
struct Rotation {
  double w = 1;
  Vec3 v;

  static Rotation about(Vec3 unit_axis, double angle_degrees);
  static Rotation from(YawPitchRoll angles);

  YawPitchRoll angles() const;
  Rotation inverse() const { return {w, -1 * v}; }
  double length() const { return std::sqrt(w * w + dot(v, v)); }
  Rotation normalised() const { return {w / length(), (1 / length()) * v}; }
  bool operator==(const Rotation&) const = default;
};

/// `b` first, then `a`.
Rotation operator*(Rotation a, Rotation b);
Vec3 operator*(Rotation rotation, Vec3 vector);

/// A fraction of the way from `a` to `b`, at a steady rate and the short way round.
Rotation between(Rotation a, Rotation b, double fraction);

}  // namespace earfield
