#include "engine/dsp/fft.h"

#include <cmath>
#include <map>
#include <memory>
#include <mutex>

#include <fftw3.h>

namespace earfield {
namespace {

using Plan = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;

struct Plans {
  Plan forward;
  Plan inverse;
};

fftwf_complex* as_complex(Floats& values) {
  return reinterpret_cast<fftwf_complex*>(values.data());
}

/// Plans are estimated, not measured: measured ones differ from run to run, and so would the last
/// bits of the output. Only running a plan is thread-safe.
const Plans& plans_for(int size, Floats& samples, Floats& interleaved) {
  static std::mutex mutex;
  static std::map<int, Plans> made;
  const std::lock_guard lock(mutex);
  if (!made.contains(size)) {
    auto* forward =
        fftwf_plan_dft_r2c_1d(size, samples.data(), as_complex(interleaved), FFTW_ESTIMATE);
    auto* inverse =
        fftwf_plan_dft_c2r_1d(size, as_complex(interleaved), samples.data(), FFTW_ESTIMATE);
    made.emplace(size, Plans{{forward, fftwf_destroy_plan}, {inverse, fftwf_destroy_plan}});
  }
  return made.at(size);
}

}  // namespace

RealFft::RealFft(int size) : size_(size), samples_(size), interleaved_(size + 2) {
  const Plans& plans = plans_for(size, samples_, interleaved_);
  forward_ = plans.forward.get();
  inverse_ = plans.inverse.get();
}

void RealFft::forward(float* spectrum) noexcept {
  fftwf_execute_dft_r2c(forward_, samples_.data(), as_complex(interleaved_));
  const float* pairs = interleaved_.data();
  float* imaginary = spectrum + width();
  for (int bin = 0, end = bins(); bin < end; ++bin) {
    spectrum[bin] = pairs[2 * bin];
    imaginary[bin] = pairs[2 * bin + 1];
  }
}

void RealFft::inverse(const float* spectrum) noexcept {
  float* pairs = interleaved_.data();
  const float* imaginary = spectrum + width();
  for (int bin = 0, end = bins(); bin < end; ++bin) {
    pairs[2 * bin] = spectrum[bin];
    pairs[2 * bin + 1] = imaginary[bin];
  }
  fftwf_execute_dft_c2r(inverse_, as_complex(interleaved_), samples_.data());
}

int nearest_fft_size(double samples) {
  int best = 16;
  for (int size = 16; size <= 2 * samples; size += 16) {
    int rest = size;
    for (const int factor : {2, 3, 5}) {
      while (rest % factor == 0) rest /= factor;
    }
    if (rest == 1 && std::abs(size - samples) < std::abs(best - samples)) best = size;
  }
  return best;
}

}  // namespace earfield
