#pragma once

#include <span>

namespace earfield {

// Delays that are not whole samples, by a 32-tap windowed sinc. The error is under -60 dB up to
// 0.85 of the Nyquist frequency, and a whole delay is exact.

/// How many samples the interpolator reads on either side of the delayed instant.
constexpr int kSincReach = 16;

/// A delay in samples and an amplitude.
struct Tap {
  double delay = 0;
  double gain = 1;

  bool operator==(const Tap&) const = default;
};

/// sum[i] += gain x(i - delay) for `n` samples. `x` must be readable that far, and kSincReach on.
void add_delayed(const float* x, Tap tap, float* sum, int n) noexcept;

/// The same while the delay and gain move in a straight line, reaching `to` at sample `n`.
void add_delayed(const float* x, Tap from, Tap to, float* sum, int n) noexcept;

/// Adds a band-limited impulse to a response. What falls outside the response is dropped.
void add_impulse(Tap tap, std::span<float> response) noexcept;

/// Adds `part`, delayed and scaled, to a response. What falls outside the response is dropped.
void add_response(std::span<const float> part, Tap tap, std::span<float> response) noexcept;

}  // namespace earfield
