#pragma once

#include <cmath>
#include <numbers>

#include "engine/dsp/rows.h"

namespace earfield {

/// Positions along a fade for the `crossfade` and `ramp` kernels, in equal steps up to 1.
inline Floats linear_fade(int samples) {
  Floats positions(samples);
  for (int n = 0; n < samples; ++n) positions[n] = static_cast<float>((n + 1.0) / samples);
  return positions;
}

/// What a recursive average keeps of its past in each frame, for a time constant in frames.
inline float memory_of(double frames) {
  return frames > 0 ? static_cast<float>(std::exp(-1 / frames)) : 0;
}

/// A value that follows a target without steps: one pole, advanced once a frame.
class Glide {
 public:
  struct Step {
    float from;
    float to;
  };

  Glide() = default;
  explicit Glide(double frames_per_second, double seconds = 0.015)
      : memory_(std::exp(-1 / (frames_per_second * seconds))) {}

  /// The first target is taken at once, and later ones are reached exactly in the end.
  Step towards(double target) noexcept {
    const double from = started_ ? value_ : target;
    started_ = true;
    value_ = target + memory_ * (from - target);
    if (std::abs(value_ - target) < 1e-6 * (0.01 + std::abs(target))) value_ = target;
    return {static_cast<float>(from), static_cast<float>(value_)};
  }

 private:
  double memory_ = 0;
  double value_ = 0;
  bool started_ = false;
};

}  // namespace earfield
