#include "engine/dsp/svf.h"

#include <algorithm>
#include <cmath>

namespace earfield {

double EqBand::ring_seconds() const {
  if (shape == Shape::none) return 0;
  const double quality =
      std::max(q, 0.5 / q) * (has_gain() ? std::pow(10, std::abs(decibels) / 40) : 1);
  return std::log(1000) * quality / (std::numbers::pi * hertz);
}

Svf::Coefficients Svf::Coefficients::of(const EqBand& band, double rate) noexcept {
  const double g = std::tan(std::numbers::pi * std::min(band.hertz / rate, 0.499));
  const double k = 1 / band.q;
  const double a = std::pow(10, band.decibels / 40);
  // At first order, a zero cancels one of two equal poles.
  switch (band.shape) {
    using enum EqBand::Shape;
    case high_pass:
      return band.first_order ? Coefficients{g, 2, 1, -1, -1} : Coefficients{g, k, 1, -k, -1};
    case low_pass:
      return band.first_order ? Coefficients{g, 2, 0, 1, 1} : Coefficients{g, k, 0, 0, 1};
    case low_shelf:
      return {g / std::sqrt(a), k, 1, k * (a - 1), a * a - 1};
    case high_shelf:
      return {g * std::sqrt(a), k, a * a, k * (1 - a) * a, 1 - a * a};
    case peak:
      return {g, k / a, 1, k * (a - 1 / a), 0};
    case notch:
      return {g, k, 1, -k, 0};
    case band_pass:
      return {g, k, 0, k, 0};
    case all_pass:
      return {g, k, 1, -2 * k, 0};
    case none:
      break;
  }
  return {g, k, 1, 0, 0};
}

double Svf::step(double x, const Coefficients& c, double scale) noexcept {
  const double band = scale * (band_state_ + c.g * (x - low_state_));
  const double low = low_state_ + c.g * band;
  band_state_ = 2 * band - band_state_;
  low_state_ = 2 * low - low_state_;
  return c.input * x + c.band * band + c.low * low;
}

void Svf::process(std::span<float> samples, const Coefficients& from,
                  const Coefficients& to) noexcept {
  const auto scale_of = [](const Coefficients& c) { return 1 / (1 + c.g * (c.g + c.k)); };
  if (from == to) {
    const double scale = scale_of(to);
    for (float& sample : samples) sample = static_cast<float>(step(sample, to, scale));
    return;
  }
  for (std::size_t n = 0; n < samples.size(); ++n) {
    const double t = static_cast<double>(n + 1) / static_cast<double>(samples.size());
    const Coefficients now{std::lerp(from.g, to.g, t), std::lerp(from.k, to.k, t),
                           std::lerp(from.input, to.input, t), std::lerp(from.band, to.band, t),
                           std::lerp(from.low, to.low, t)};
    samples[n] = static_cast<float>(step(samples[n], now, scale_of(now)));
  }
}

}  // namespace earfield
