#pragma once

#include <memory>
#include <span>

#include "engine/dsp/rows.h"

struct soxr;

namespace earfield {

/// A whole signal at another rate, with the same amplitude and no delay.
Floats resample(std::span<const float> signal, double from_rate, double to_rate);

/// The same for a stream.
class Resampler {
 public:
  Resampler(int channels, double from_rate, double to_rate);

  /// Takes the first `frames` of each row, and returns as many as are ready.
  RowBuffer process(ConstRows rows, int frames);

 private:
  double ratio_;
  std::unique_ptr<soxr, void (*)(soxr*)> state_;
};

}  // namespace earfield
