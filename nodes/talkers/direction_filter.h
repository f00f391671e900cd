#pragma once

#include "engine/space/vec3.h"

namespace earfield {

/// A Kalman filter for a direction that turns about the vertical at a nearly constant speed.
class DirectionFilter {
 public:
  DirectionFilter() = default;
  explicit DirectionFilter(Vec3 start);

  Vec3 direction() const { return direction_; }
  /// In square degrees.
  double variance() const { return variance_; }

  void predict(double seconds) noexcept;
  /// Keeps this share of its speed; or only of the speed's deviation, so that it coasts.
  void slow_down(double kept) noexcept;
  void trust_speed(double kept) noexcept;
  void update(Vec3 measured, double variance) noexcept;

 private:
  Vec3 direction_ = kFront;
  /// Degrees a second, anticlockwise.
  double speed_ = 0;
  /// Its mean over the last updates.
  double heard_speed_ = 0;
  double variance_ = 0;
  double covariance_ = 0;
  double speed_variance_ = 0;
};

}  // namespace earfield
