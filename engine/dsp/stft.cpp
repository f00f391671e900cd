#include "engine/dsp/stft.h"

#include <cmath>
#include <numbers>
#include <numeric>

#include "faust/kernels.h"

namespace earfield {
namespace {

/// The history has room for so many hops, so that it is seldom moved back to its start.
constexpr int kHopsBetweenShifts = 4;

Floats analysis_window(Framing framing) {
  Floats window(framing.window);
  for (int n = 0; n < framing.window; ++n) {
    const double sine = std::sin(std::numbers::pi * n / framing.window);
    window[n] = static_cast<float>(framing.shape == WindowShape::hann ? sine * sine : sine);
  }
  return window;
}

/// The least-squares dual of the analysis window, with the inverse FFT's 1/N folded in.
Floats synthesis_window(Framing framing) {
  Floats window = analysis_window(framing);
  std::vector<double> overlap(framing.hop);
  for (int n = 0; n < framing.window; ++n) overlap[n % framing.hop] += window[n] * window[n];
  for (int n = 0; n < framing.window; ++n) {
    window[n] = static_cast<float>(window[n] / (overlap[n % framing.hop] * framing.window));
  }
  return window;
}

}  // namespace

Analysis::Analysis(int channels, Framing framing, int tick, int delay, int lanes)
    : clock_{framing.hop, tick},
      window_(analysis_window(framing)),
      kept_(framing.window + delay),
      filled_(kept_),
      history_(channels, padded(kept_ + kHopsBetweenShifts * framing.hop + tick)),
      ffts_(lanes, RealFft(framing.window)) {}

void Analysis::process(std::int64_t index, ConstRows samples, Rows spectra,
                       Workers& workers) noexcept {
  for (int c = 0; c < samples.count; ++c)
    std::copy_n(samples[c], clock_.tick, history_[c] + filled_);
  filled_ += clock_.tick;
  if (!clock_.due(index)) return;

  const int start = filled_ - kept_ - clock_.since_frame(index);
  const bool full = filled_ + clock_.hop + clock_.tick > history_.width();
  workers.for_each(samples.count, ffts_[0].flops(), [&](int c, int lane) {
    RealFft& fft = ffts_[lane];
    kernels().multiply(history_[c] + start, window_.data(), fft.samples(), fft.size());
    fft.forward(spectra.re(c));
    if (full) std::copy_n(history_[c] + filled_ - kept_, kept_, history_[c]);
  });
  if (full) filled_ = kept_;
}

Synthesis::Synthesis(int channels, Framing framing, int tick, int lanes)
    : clock_{framing.hop, tick},
      window_(synthesis_window(framing)),
      latency_(framing.window - std::gcd(framing.hop, tick)),
      sums_(channels, padded(framing.window + tick)),
      ffts_(lanes, RealFft(framing.window)) {}

void Synthesis::process(std::int64_t index, ConstRows spectra, Rows samples,
                        Workers& workers) noexcept {
  if (clock_.due(index)) {
    const int start = clock_.tick - clock_.since_frame(index) - (ffts_[0].size() - latency_);
    workers.for_each(samples.count, ffts_[0].flops(), [&](int c, int lane) {
      RealFft& fft = ffts_[lane];
      float* sum = sums_[c];
      float* end = sum + sums_.width();
      if (read_ > 0) std::fill(std::copy(sum + read_, end, sum), end, 0.0F);
      fft.inverse(spectra.re(c));
      kernels().multiply_add(fft.samples(), window_.data(), sum + start, fft.size());
    });
    read_ = 0;
  }
  for (int c = 0; c < samples.count; ++c) std::copy_n(sums_[c] + read_, clock_.tick, samples[c]);
  read_ += clock_.tick;
}

}  // namespace earfield
