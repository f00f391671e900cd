#pragma once

#include <utility>

namespace earfield {

/// Follows the drift between two clocks, from noisy measures of the delay in a queue between them.
/// It is a Kalman filter on
///
///     error(k + 1) = error(k) + (drift - correction) dt
///
/// so it learns quickly at first, and then grows so slow that jitter does not reach the pitch.
/// Errors are seconds of delay too many; drift and correction are parts of one.
class DriftFilter {
 public:
  /// Starts from no error, and keeps what it knows of the drift. `noise` is the standard deviation
  /// of a measure.
  void restart(double noise);

  /// Lets time pass, and returns by how much the queue should be read faster during it.
  double advance(double seconds);
  /// One wild measure is passed over, and a second is taken for a slip: sound was lost.
  void measure(double error);
  /// For the caller to cut out of the queue.
  double take_error() { return std::exchange(error_, 0); }

  double error() const { return error_; }

 private:
  /// Crystals are within some 100 ppm of their rates.
  static constexpr double kLikelyDrift = 300e-6;

  double error_ = 0;
  double drift_ = 0;
  /// The correction, after the first of its two smoothing stages and after both.
  double rough_ = 0;
  double correction_ = 0;
  double noise_ = 0;
  /// The covariance of the error and the drift.
  double error_variance_ = 0;
  double covariance_ = 0;
  double drift_variance_ = kLikelyDrift * kLikelyDrift;
  double age_seconds_ = 0;
  double seconds_since_measure_ = 0;
  double seconds_since_slip_ = 1e9;
  bool suspicious_ = false;
};

}  // namespace earfield
