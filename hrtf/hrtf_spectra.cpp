#include "hrtf/hrtf_spectra.h"

#include <complex>

#include "engine/dsp/fft.h"
#include "engine/space/directions.h"

namespace earfield {

namespace {

/// Five degrees apart in azimuth near the horizon, and ten in elevation.
std::vector<Vec3> corners() {
  std::vector<DirectionRing> rings;
  for (int elevation = -90; elevation <= 90; elevation += 10)
    rings.push_back(
        {1.0 * elevation,
         std::abs(elevation) <= 20 ? 72 : 1 + static_cast<int>(68 * std::cos(radians(elevation)))});
  return ring_directions(rings);
}

}  // namespace

HrtfSpectra::HrtfSpectra(const HrirSet& set, const Bands& bands, double phase_hertz) {
  const std::vector<Vec3> directions = corners();
  mesh_ = SphereMesh(directions);
  spectra_ = RowBuffer(bands.width() / kStrip, 4 * kStrip * static_cast<int>(directions.size()));

  // Twice as fine as the bins, so that a band's middle is one of its points. A longer response is
  // wrapped round, which leaves those points exact.
  RealFft fft(4 * (bands.bins() - 1));
  HrirSet::Scratch scratch = set.make_scratch();
  Floats spectrum(2 * fft.width());
  const float* re = spectrum.data();
  const float* im = re + fft.width();
  const double onset = set.frontal_onset();
  const double frontal = (set.arrival(kFront, 0) + set.arrival(kFront, 1)) / 2;
  for (int row = 0; row < 2 * std::ssize(directions); ++row) {
    const Vec3 direction = directions[row / 2];
    const float* response = row % 2 == 0 ? set.response(direction, 1, scratch)[0] : scratch.ears[1];
    std::fill_n(fft.samples(), fft.size(), 0.0F);
    for (int start = 0; start < set.taps(); start += fft.size())
      std::transform(response + start, response + std::min(set.taps(), start + fft.size()),
                     fft.samples(), fft.samples(), std::plus());
    fft.forward(spectrum.data());

    const double own_delay = set.arrival(direction, row % 2) - frontal;
    for (int band = 0; band < bands.count(); ++band) {
      const int first = 2 * bands.first_bin(band);
      const int middle = first + bands.bins_in(band) - 1;
      float power = 0;
      for (int i = first; i <= 2 * middle - first; i += 2) power += re[i] * re[i] + im[i] * im[i];
      const double faded = std::clamp(bands.hertz(band) / phase_hertz - 1, 0.0, 1.0);
      const auto turns =
          static_cast<float>(std::fmod((onset + faded * own_delay) * middle / fft.size(), 1));
      const float gain = std::sqrt(power / static_cast<float>(bands.bins_in(band)) /
                                   (re[middle] * re[middle] + im[middle] * im[middle] + 1e-30F));
      const std::complex<float> value = std::complex(re[middle], im[middle]) *
                                        std::polar(gain, 2 * std::numbers::pi_v<float> * turns);
      float* entry = spectra_[band / kStrip] + 2 * kStrip * row + band % kStrip;
      entry[0] = value.real();
      entry[kStrip] = value.imag();
    }
  }
}

void HrtfSpectra::aim(Vec3 direction, float gain, SphereMesh::Hint& hint,
                      Blend& blend) const noexcept {
  for (int i = 0; const auto& [index, weight] : mesh_.surround(direction, hint)) {
    blend.corners[i] = index;
    blend.weights[i++] = static_cast<float>(gain * weight);
  }
}

Floats common_delay(const HrirSet& set, int window) {
  const double delay = set.frontal_onset() - set.latency();
  const double slope = 16 * std::abs(delay) > window ? 0 : -radians(360) * delay / window;
  const int width = padded(window / 2 + 1);
  Floats row(2 * width);
  for (int bin = 0; bin <= window / 2; ++bin) {
    row[bin] = static_cast<float>(std::cos(slope * bin));
    row[width + bin] = static_cast<float>(std::sin(slope * bin));
  }
  return row;
}

void restore_delay(const Floats& delay, ConstRows spectra, Rows out) noexcept {
  out.clear();
  for (int c = 0; c < out.count / 2; ++c)
    kernels().complex_dot_add(spectra.re(c), delay.data(), 1, out.re(c), out.width);
}

}  // namespace earfield
