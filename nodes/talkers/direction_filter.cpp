#include "nodes/talkers/direction_filter.h"

#include "engine/space/rotation.h"
#include "engine/space/timeline.h"

namespace earfield {
namespace {

// In degrees and seconds.
constexpr double kFirstDeviation = 5;
constexpr double kFirstSpeedDeviation = 15;
/// Unheard, one who sat still is taken to stay within the first, so that its neighbour is not taken
/// for it. One who walked may be anywhere within the second.
constexpr double kMostDeviationSeated = 6;
constexpr double kMostDeviationWalking = 12;
/// The variances that a second adds.
constexpr double kPlaceNoise = 2;
constexpr double kSpeedNoise = 100;
/// The weight of each update in the mean speed.
constexpr double kSpeedAveraging = 0.1;

}  // namespace

DirectionFilter::DirectionFilter(Vec3 start)
    : direction_(start),
      variance_(kFirstDeviation * kFirstDeviation),
      speed_variance_(kFirstSpeedDeviation * kFirstSpeedDeviation) {}

void DirectionFilter::predict(double seconds) noexcept {
  direction_ = Rotation::about(kUp, speed_ * seconds) * direction_;
  variance_ += seconds * (2 * covariance_ + seconds * speed_variance_ + kPlaceNoise);
  covariance_ += seconds * speed_variance_;
  speed_variance_ += seconds * kSpeedNoise;
  const double most =
      std::clamp(std::abs(heard_speed_), kMostDeviationSeated, kMostDeviationWalking);
  if (const double excess = variance_ / (most * most); excess > 1) {
    variance_ /= excess;
    covariance_ /= excess;
  }
}

void DirectionFilter::slow_down(double kept) noexcept {
  speed_ *= kept;
  trust_speed(kept);
}

void DirectionFilter::trust_speed(double kept) noexcept {
  covariance_ *= kept;
  speed_variance_ *= kept * kept;
}

void DirectionFilter::update(Vec3 measured, double variance) noexcept {
  const double total = variance_ + variance;
  // The innovation in azimuth, which counts for less towards a pole.
  speed_ += covariance_ / total * degrees(cross(direction_, measured).z);
  heard_speed_ += kSpeedAveraging * (speed_ - heard_speed_);
  direction_ = unit(between(direction_, measured, variance_ / total));
  speed_variance_ -= covariance_ * covariance_ / total;
  covariance_ *= variance / total;
  variance_ *= variance / total;
}

}  // namespace earfield
