#pragma once

#include <cstdint>

#include "engine/dsp/rows.h"

namespace earfield {

/// An unscaled FFT of an even number of real samples: forward and then inverse multiplies by the
/// size. Each object has its own scratch memory, so a thread needs one to itself.
class RealFft {
 public:
  explicit RealFft(int size);

  int size() const { return size_; }
  int bins() const { return size_ / 2 + 1; }
  /// The padded length of a row of bins.
  int width() const { return padded(bins()); }
  /// A rough cost of one transform, for Workers::for_each.
  std::int64_t flops() const { return std::int64_t{25} * size_; }

  /// The `size()` samples that `forward` reads and `inverse` writes.
  float* samples() { return samples_.data(); }

  /// `spectrum` is a complex row: `width()` real parts, then as many imaginary parts.
  void forward(float* spectrum) noexcept;
  void inverse(const float* spectrum) noexcept;

 private:
  struct Tables;
  static const Tables& tables_for(int size);

  int size_;
  const Tables* tables_;
  Floats samples_;
  Floats pairs_;
  Floats scratch_;
};

/// The multiple of 16 nearest to `samples` that has no prime factor above 5.
int nearest_fft_size(double samples);

}  // namespace earfield
