#include "engine/dsp/fft.h"

#include <cmath>
#include <map>
#include <memory>
#include <mutex>
#include <numbers>

#include <fftw3.h>

#include "faust/kernels.h"

namespace earfield {
namespace {

fftwf_complex* as_complex(Floats& values) {
  return reinterpret_cast<fftwf_complex*>(values.data());
}

}  // namespace

/// The samples go to FFTW in pairs, as complex numbers, and a kernel sorts out the result. That
/// takes little over half the time of FFTW's real transforms, and gives planar rows directly.
struct RealFft::Tables {
  using Plan = std::unique_ptr<fftwf_plan_s, decltype(&fftwf_destroy_plan)>;

  /// Plans are estimated, not measured: measured ones differ from run to run, and so would the last
  /// bits of the output.
  static Plan plan(int size, int sign) {
    Floats in(size);
    Floats out(size);
    return {fftwf_plan_dft_1d(size / 2, as_complex(in), as_complex(out), sign, FFTW_ESTIMATE),
            fftwf_destroy_plan};
  }

  explicit Tables(int size)
      : forward(plan(size, FFTW_FORWARD)),
        inverse(plan(size, FFTW_BACKWARD)),
        unfolding(size),
        folding(size) {
    for (int k = 0; k < size / 2; ++k) {
      const double angle = 2 * std::numbers::pi * k / size;
      unfolding[k] = folding[k] = static_cast<float>(-std::sin(angle));
      folding[size / 2 + k] = static_cast<float>(std::cos(angle));
      unfolding[size / 2 + k] = -folding[size / 2 + k];
    }
  }

  Plan forward;
  Plan inverse;
  Floats unfolding;
  Floats folding;
  const Kernels& steps = kernels();
};

const RealFft::Tables& RealFft::tables_for(int size) {
  // Only running a plan is thread-safe.
  static std::mutex mutex;
  static std::map<int, Tables> made;
  const std::lock_guard lock(mutex);
  return made.try_emplace(size, size).first->second;
}

RealFft::RealFft(int size)
    : size_(size),
      tables_(&tables_for(size)),
      samples_(size),
      pairs_(size),
      scratch_(2 * size + 32) {}

void RealFft::forward(float* spectrum) noexcept {
  fftwf_execute_dft(tables_->forward.get(), as_complex(samples_), as_complex(pairs_));
  tables_->steps.unfold(pairs_.data(), tables_->unfolding.data(), scratch_.data(), spectrum,
                        spectrum + width(), size_ / 2);
  spectrum[size_ / 2] = pairs_[0] - pairs_[1];
  spectrum[width() + size_ / 2] = 0;
}

void RealFft::inverse(const float* spectrum) noexcept {
  tables_->steps.fold(spectrum, spectrum + width(), tables_->folding.data(), scratch_.data(),
                      pairs_.data(), size_ / 2);
  // The first and last bins are real, whatever the spectrum says.
  pairs_[0] = spectrum[0] + spectrum[size_ / 2];
  pairs_[1] = spectrum[0] - spectrum[size_ / 2];
  fftwf_execute_dft(tables_->inverse.get(), as_complex(pairs_), as_complex(samples_));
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
