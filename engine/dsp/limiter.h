#pragma once

#include <vector>

#include "engine/dsp/delay_line.h"

namespace earfield {

/// A look-ahead peak limiter, with one gain for all channels so that the image stays put.
/// Sound under the ceiling is only delayed.
class Limiter {
 public:
  Limiter(int channels, int block, double rate, double ceiling);

  int latency() const { return window_ - 1; }

  /// `in` must be finite. Returns the least gain that the block got.
  float process(ConstRows in, Rows out) noexcept;

 private:
  float next_gain(float peak);

  float ceiling_;
  int window_;
  double release_;
  DelayLine line_;
  /// Rings over the window: the gain that each sample needs, and the envelope under those.
  std::vector<float> needed_;
  std::vector<double> envelope_;
  int position_ = 0;
  /// Samples until both rings are all ones again.
  int busy_ = 0;
};

}  // namespace earfield
