// RealFft on PFFFT, since there is no FFTW for WebAssembly.

#include <map>

#include <pffft.h>

#include "engine/dsp/fft.h"

namespace earfield {

struct RealFft::Tables {
  PFFFT_Setup* setup;
};

const RealFft::Tables& RealFft::tables_for(int size) {
  static std::map<int, Tables> made;
  if (!made.contains(size)) made[size] = {pffft_new_setup(size, PFFFT_REAL)};
  return made[size];
}

RealFft::RealFft(int size)
    : size_(size), tables_(&tables_for(size)), samples_(size), pairs_(size), scratch_(size) {}

// PFFFT keeps the last bin, which is real, in place of the first's imaginary part.
void RealFft::forward(float* spectrum) noexcept {
  pffft_transform_ordered(tables_->setup, samples_.data(), pairs_.data(), scratch_.data(),
                          PFFFT_FORWARD);
  const float* pairs = pairs_.data();
  const int half = size_ / 2;
  float* im = spectrum + width();
  for (int bin = 0; bin < half; ++bin) {
    spectrum[bin] = pairs[2 * bin];
    im[bin] = pairs[2 * bin + 1];
  }
  spectrum[half] = pairs[1];
  im[0] = im[half] = 0;
}

void RealFft::inverse(const float* spectrum) noexcept {
  float* pairs = pairs_.data();
  const int half = size_ / 2;
  const float* im = spectrum + width();
  for (int bin = 0; bin < half; ++bin) {
    pairs[2 * bin] = spectrum[bin];
    pairs[2 * bin + 1] = im[bin];
  }
  pairs[1] = spectrum[half];
  pffft_transform_ordered(tables_->setup, pairs, samples_.data(), scratch_.data(), PFFFT_BACKWARD);
}

}  // namespace earfield
