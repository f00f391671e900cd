#include "nodes/virtual_mic/microphone_pair.h"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "faust/kernels.h"

namespace earfield {

namespace {

constexpr float kTurn = 2 * std::numbers::pi_v<float>;

/// A real wave may seem to come from a little beyond the pair's axis.
constexpr float kSteepest = 1.1F;

}  // namespace

float virtual_amplitude(float first, float second, float alpha, float beta) {
  if (alpha <= 0) return first;
  if (alpha >= 1) return second;
  const double larger = std::max(first, second);
  if (larger == 0) return 0;
  const double a = std::max(first / larger, 1e-12);
  const double b = std::max(second / larger, 1e-12);
  if (std::abs(beta - 1) < 1e-4)
    return static_cast<float>(larger * std::pow(a, 1 - alpha) * std::pow(b, alpha));
  const double mean = std::lerp(std::pow(a, beta - 1), std::pow(b, beta - 1), alpha);
  return static_cast<float>(larger * std::pow(mean, 1 / (beta - 1)));
}

MicrophonePair::MicrophonePair(int bins, double greatest_step, Aliasing aliasing, float forgetting)
    : bins_(bins),
      numbers_(padded(bins)),
      differences_(numbers_),
      products_(numbers_),
      greatest_step_(static_cast<float>(greatest_step)),
      first_aliased_(aliasing == Aliasing::wrap
                         ? bins
                         : static_cast<int>(std::min<double>(bins, 0.45 * kTurn / greatest_step))),
      forgetting_(forgetting) {
  std::iota(numbers_.begin(), numbers_.end(), 0.0F);
}

void MicrophonePair::analyse(ConstRows spectra) noexcept {
  spectra_ = spectra;
  kernels().phase_difference(spectra.re(0), spectra.re(1), differences_.data(), products_.data(),
                             spectra.width);
  if (first_aliased_ < bins_) unwrap();
}

// Of the readings that a real wave could give, each bin takes the nearest to the direction that
// the unambiguous bins show.
void MicrophonePair::unwrap() noexcept {
  weighted_slope_ *= forgetting_;
  weight_ *= forgetting_;
  for (int k = 1; k < first_aliased_; ++k) {
    const double weight = static_cast<double>(products_[k]) * k;
    weighted_slope_ += weight * differences_[k];
    weight_ += weight * k;
  }
  const auto slope = static_cast<float>(weight_ > 0 ? weighted_slope_ / weight_ : 0);
  kernels().unwrap_phase(&numbers_[first_aliased_], slope, kSteepest * greatest_step_,
                         &differences_[first_aliased_], bins_ - first_aliased_);
}

void MicrophonePair::synthesise(float alpha, float beta, Rows spectrum) const noexcept {
  // Eq. 4, from the nearer microphone.
  const int from = alpha <= 0.5F ? 0 : 1;
  kernels().shift_phase(spectra_.re(from), differences_.data(), alpha - static_cast<float>(from),
                        spectrum.data, spectrum.width);
  if (alpha > 0 && alpha < 1) blend_amplitudes(from, alpha, beta, spectrum);
}

void MicrophonePair::blend_amplitudes(int from, float alpha, float beta,
                                      Rows spectrum) const noexcept {
  for (int k = 0; k < bins_; ++k) {
    const auto amplitude = [&](int m) { return std::hypot(spectra_.re(m)[k], spectra_.im(m)[k]); };
    const std::array amplitudes{amplitude(0), amplitude(1)};
    const float wanted = virtual_amplitude(amplitudes[0], amplitudes[1], alpha, beta);
    const float gain = amplitudes[from] > 0 ? wanted / amplitudes[from] : 0;
    spectrum.re(0)[k] *= gain;
    spectrum.im(0)[k] *= gain;
  }
}

float MicrophonePair::lateral(int bin) const noexcept {
  if (bin == 0) return 0;
  return std::clamp(-differences_[bin] / (greatest_step_ * static_cast<float>(bin)), -1.0F, 1.0F);
}

}  // namespace earfield
