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

Resampler::Resampler(int channels, double from_rate, double to_rate)
    : ratio_(to_rate / from_rate), state_(nullptr, soxr_delete) {
  const soxr_io_spec_t in_rows = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
  state_.reset(soxr_create(from_rate, to_rate, channels, nullptr, &in_rows, nullptr, nullptr));
  if (!state_) throw std::runtime_error("the resampler could not start");
}

RowBuffer Resampler::process(ConstRows rows, int frames) {
  RowBuffer result(rows.count, static_cast<int>(frames * ratio_ + soxr_delay(state_.get())) + 2);
  std::vector<const float*> in(rows.count);
  std::vector<float*> out(rows.count);
  for (int c = 0; c < rows.count; ++c) {
    in[c] = rows[c];
    out[c] = result[c];
  }
  std::size_t made = 0;
  soxr_process(state_.get(), static_cast<soxr_in_t>(in.data()), frames, nullptr,
               static_cast<soxr_out_t>(out.data()), result.width(), &made);
  return first_frames(result.rows(), static_cast<int>(made));
}

}  // namespace earfield
