#include "engine/host/devices/drift_filter.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace earfield {
namespace {

/// The variance that the drift gains in a second, as the crystals warm or cool.
constexpr double kWander = 2.5e-14;
/// Beyond this a device is not at the rate that it claims.
constexpr double kLargestCorrection = 0.01;
/// The time constant in which an error is resampled away, in seconds; it grows with what is known.
constexpr double kQuickestMend = 3;
constexpr double kSlowestMend = 50;
constexpr double kSmoothingInMend = 1.0 / 15;
/// Of the pitch, each second. It bends a 1 kHz tone by less than -80 dB in a tenth of a second.
constexpr double kSteepestGlide = 32e-6;
/// Seconds that may build up while the pitch glides to the drift.
constexpr double kMostErrorInGlide = 0.0015;
constexpr double kWildSigmas = 4;
/// Slips that follow each other so closely may be a drift that has changed.
constexpr double kSecondsBetweenSlips = 30;

}  // namespace

void DriftFilter::restart(double noise) {
  noise_ = noise;
  error_ = covariance_ = seconds_since_measure_ = 0;
  error_variance_ = noise * noise;
  suspicious_ = false;
}

double DriftFilter::advance(double seconds) {
  age_seconds_ += seconds;
  seconds_since_measure_ += seconds;
  seconds_since_slip_ += seconds;
  const double seconds_to_mend = std::clamp(age_seconds_, kQuickestMend, kSlowestMend);
  const double wanted =
      std::clamp(drift_ + error_ / seconds_to_mend, -kLargestCorrection, kLargestCorrection);
  const double share = std::min(seconds / (kSmoothingInMend * seconds_to_mend), 1.0);
  rough_ += (wanted - rough_) * share;
  // A drift far beyond a crystal's cannot wait for so gentle a glide.
  const double limit =
      seconds * std::max(kSteepestGlide, drift_ * drift_ / (2 * kMostErrorInGlide));
  correction_ += std::clamp((rough_ - correction_) * share, -limit, limit);
  error_ += (drift_ - correction_) * seconds;
  return correction_;
}

void DriftFilter::measure(double error) {
  const double dt = std::exchange(seconds_since_measure_, 0);
  error_variance_ += dt * (2 * covariance_ + dt * drift_variance_);
  covariance_ += dt * drift_variance_;
  drift_variance_ += dt * kWander;

  const double innovation = error - error_;
  const double variance = error_variance_ + noise_ * noise_;
  if (std::abs(innovation) > kWildSigmas * std::sqrt(variance)) {
    if (!std::exchange(suspicious_, true)) return;
    restart(noise_);
    error_ = error;
    const double since = std::exchange(seconds_since_slip_, 0);
    if (since < kSecondsBetweenSlips)
      drift_variance_ += std::pow(std::min(std::abs(innovation) / since, kLikelyDrift), 2);
    return;
  }
  suspicious_ = false;
  const double error_gain = error_variance_ / variance;
  const double drift_gain = covariance_ / variance;
  error_ += error_gain * innovation;
  drift_ = std::clamp(drift_ + drift_gain * innovation, -kLargestCorrection, kLargestCorrection);
  drift_variance_ -= drift_gain * covariance_;
  covariance_ *= 1 - error_gain;
  error_variance_ *= 1 - error_gain;
}

}  // namespace earfield
