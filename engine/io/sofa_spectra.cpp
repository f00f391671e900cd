#include "engine/io/sofa_spectra.h"

#include <complex>
#include <numeric>

#include "engine/dsp/fft.h"

namespace earfield {
namespace {

/// Boundary-element solvers take a wave as exp(-i omega t), which conjugates its spectrum. The file
/// does not say so, but then the far ear would lead.
bool far_ear_leads(std::span<const float> hertz, const std::vector<Vec3>& directions,
                   ConstRows real, ConstRows imaginary) {
  constexpr float kUnambiguousHertz = 600;
  double lead = 0;
  for (int d = 0; d < std::ssize(directions); ++d) {
    for (int k = 0; k < std::ssize(hertz) && hertz[k] < kUnambiguousHertz; ++k) {
      const std::complex<double> left(real[2 * d][k], imaginary[2 * d][k]);
      const std::complex<double> right(real[2 * d + 1][k], imaginary[2 * d + 1][k]);
      if (hertz[k] > 0) lead += directions[d].y * (left * std::conj(right)).imag();
    }
  }
  return lead < 0;
}

/// An ear that is nearer than the centre of the head hears the sound before time 0, which wraps
/// round to the end. Responses that have a delay already are left as they are.
void make_causal(Rows responses, double rate) {
  constexpr double kLeadSeconds = 1.2e-3;
  std::vector<double> energy(responses.width);
  for (int row = 0; row < responses.count; ++row) {
    for (int n = 0; n < responses.width; ++n) energy[n] += responses[row][n] * responses[row][n];
  }
  const int lead = std::min(static_cast<int>(kLeadSeconds * rate), responses.width / 4);
  if (std::accumulate(energy.end() - lead, energy.end(), 0.0) <
      0.01 * std::accumulate(energy.begin(), energy.end(), 0.0))
    return;
  for (int row = 0; row < responses.count; ++row)
    std::rotate(responses[row], responses[row + 1] - lead, responses[row + 1]);
}

}  // namespace

SofaResponses responses_of_spectra(std::span<const float> hertz, std::vector<Vec3> directions,
                                   ConstRows real, ConstRows imaginary) {
  constexpr int kFewestFrequencies = 16;
  const int count = real.width;
  const int first_bin = !hertz.empty() && hertz[0] > 0 ? 1 : 0;
  const int last_bin = first_bin + count - 1;
  if (count < kFewestFrequencies || std::ssize(hertz) != count)
    fail("it needs {} frequencies or more, listed in N", kFewestFrequencies);
  const double step = static_cast<double>(hertz.back()) / last_bin;
  for (int k = 0; k < count; ++k) {
    if (!(std::abs(hertz[k] - (first_bin + k) * step) < 0.01 * step))
      fail(
          "its frequencies must be evenly spaced, from 0 Hz or from one step, to make impulse "
          "responses");
  }
  const float sign = far_ear_leads(hertz, directions, real, imaginary) ? -1 : 1;
  RealFft fft(2 * last_bin);
  SofaResponses set{2.0 * hertz.back(),
                    std::move(directions),
                    {real.count, fft.size()},
                    std::vector<double>(real.count)};
  RowBuffer spectrum(2, fft.width());
  const float scale = 1.0F / static_cast<float>(fft.size());
  for (int row = 0; row < real.count; ++row) {
    // A missing 0 Hz is like the lowest frequency, since a head does nothing to either.
    spectrum[0][0] = scale * std::hypot(real[row][0], imaginary[row][0]);
    for (int k = 0; k < count; ++k) {
      spectrum[0][first_bin + k] = scale * real[row][k];
      spectrum[1][first_bin + k] = scale * sign * imaginary[row][k];
    }
    spectrum[1][0] = spectrum[1][last_bin] = 0;
    fft.inverse(spectrum[0]);
    std::copy_n(fft.samples(), fft.size(), set.responses[row]);
  }
  make_causal(set.responses.rows(), set.rate);
  return set;
}

}  // namespace earfield
