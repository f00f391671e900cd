#include "engine/dsp/resample.h"

#include <cmath>
#include <stdexcept>

#include <soxr.h>

namespace earfield {

Floats resample(std::span<const float> signal, double from_rate, double to_rate) {
  if (from_rate == to_rate || signal.empty()) return {signal.begin(), signal.end()};
  Floats result(std::llround(static_cast<double>(signal.size()) * to_rate / from_rate));
  const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
  const soxr_error_t error =
      soxr_oneshot(from_rate, to_rate, 1, signal.data(), signal.size(), nullptr, result.data(),
                   result.size(), nullptr, nullptr, &quality, nullptr);
  if (error != nullptr) throw std::runtime_error(error);
  return result;
}

}  // namespace earfield
