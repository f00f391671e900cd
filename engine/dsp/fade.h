#pragma once

#include <cmath>
#include <numbers>
#include <utility>

#include "engine/dsp/rows.h"

namespace earfield {

/// Positions along a fade for the `crossfade` and `ramp` kernels, in equal steps up to 1.
inline Floats linear_fade(int samples) {
  Floats positions(samples);
  for (int n = 0; n < samples; ++n) positions[n] = static_cast<float>((n + 1.0) / samples);
  return positions;
}

/// Half a cosine from 0 to 1, which starts and ends without a corner.
inline float raised_cosine(double position) {
  return static_cast<float>((1 - std::cos(std::numbers::pi * position)) / 2);
}

/// Positions along that.
inline Floats cosine_fade(int samples) {
  Floats positions = linear_fade(samples);
  for (float& position : positions) position = raised_cosine(position);
  return positions;
}

/// What a recursive average keeps of its past in each frame, for a time constant in frames.
inline float forgetting_factor(double frames) {
  return frames > 0 ? static_cast<float>(std::exp(-1 / frames)) : 0;
}

/// Another name for it.
inline float memory_of(double frames) { return forgetting_factor(frames); }

/// A value that follows a target with no step in itself or in its slope: two poles in turn,
/// advanced once a frame. It is most of the way there in 25 ms.
class Glide {
 public:
  struct Step {
    float from;
    float to;
  };

  Glide() = default;
  explicit Glide(double frames_per_second)
      : forgetting_(forgetting_factor(0.007 * frames_per_second)) {}

  /// The first target is taken at once, and later ones are reached exactly in the end.
  Step towards(double target) noexcept {
    if (!std::exchange(started_, true)) value_ = halfway_ = target;
    const double from = value_;
    halfway_ = target + forgetting_ * (halfway_ - target);
    value_ = halfway_ + forgetting_ * (value_ - halfway_);
    if (std::abs(value_ - target) + std::abs(halfway_ - target) < 1e-6 * (0.01 + std::abs(target)))
      value_ = halfway_ = target;
    return {static_cast<float>(from), static_cast<float>(value_)};
  }

 private:
  double forgetting_ = 0;
  double halfway_ = 0;
  double value_ = 0;
  bool started_ = false;
};

}  // namespace earfield
