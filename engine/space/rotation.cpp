#include "engine/space/rotation.h"

namespace earfield {

Rotation Rotation::about(Vec3 unit_axis, double angle_degrees) {
  const double half = radians(angle_degrees) / 2;
  return {std::cos(half), std::sin(half) * unit_axis};
}

Rotation Rotation::from(YawPitchRoll angles) {
  return about(kUp, angles.yaw) * about(kLeft, -angles.pitch) * about(kFront, angles.roll);
}

YawPitchRoll Rotation::angles() const {
  const Vec3 nose = *this * kFront;
  YawPitchRoll result{azimuth_degrees(nose), elevation_degrees(nose), 0};
  const Vec3 left_ear = from(result).inverse() * (*this * kLeft);
  result.roll = degrees(std::atan2(left_ear.z, left_ear.y));
  return result;
}

Rotation operator*(Rotation a, Rotation b) {
  return {a.w * b.w - dot(a.v, b.v), a.w * b.v + b.w * a.v + cross(a.v, b.v)};
}

Vec3 operator*(Rotation rotation, Vec3 vector) {
  const Vec3 twice = 2 * cross(rotation.v, vector);
  return vector + rotation.w * twice + cross(rotation.v, twice);
}

Rotation between(Rotation a, Rotation b, double fraction) {
  const Rotation step = a.inverse() * b;
  if (norm(step.v) < 1e-12) return a;
  const double angle = 2 * degrees(std::atan2(norm(step.v), std::abs(step.w)));
  return a * Rotation::about(unit(step.v), (step.w < 0 ? -angle : angle) * fraction);
}

}  // namespace earfield
