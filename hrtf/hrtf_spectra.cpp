#include "hrtf/hrtf_spectra.h"

#include "engine/dsp/fft.h"
#include "engine/dsp/row_algebra.h"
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

/// Takes a response to a complex row of bands: each has the phase of its middle, and the mean power
/// of its bins.
class BandSampler {
 public:
  explicit BandSampler(const Bands& bands)
      : bands_(bands),
        points_in_bin_(has_even_band(bands) ? 2 : 1),
        fft_(2 * points_in_bin_ * (bands.bins() - 1)),
        spectrum_(2, fft_.width()),
        power_(fft_.width()),
        values_(2, bands.width()) {}

  Rows sample(std::span<const float> response) {
    // A longer response is wrapped round, which leaves the points exact.
    std::fill_n(fft_.samples(), fft_.size(), 0.0F);
    for (int start = 0; start < std::ssize(response); start += fft_.size())
      add_scaled(&response[start], 1, fft_.samples(),
                 std::min(fft_.size(), static_cast<int>(response.size()) - start));
    fft_.forward(spectrum_[0]);
    kernels().power(spectrum_[0], 0, power_.data(), fft_.width());
    for (int band = 0; band < bands_.count(); ++band) {
      const int count = bands_.bins_in(band);
      const int first = points_in_bin_ * bands_.first_bin(band);
      const int middle = first + points_in_bin_ * (count - 1) / 2;
      float gain = 1;
      if (count > 1) {
        float power = 0;
        for (int n = 0; n < count; ++n) power += power_[first + points_in_bin_ * n];
        gain = std::sqrt(power / (static_cast<float>(count) * (power_[middle] + 1e-30F)));
      }
      for (int part = 0; part < 2; ++part) values_[part][band] = gain * spectrum_[part][middle];
    }
    return values_.rows();
  }

 private:
  /// The middle of such a band lies between two bins.
  static bool has_even_band(const Bands& bands) {
    for (int band = 0; band < bands.count(); ++band) {
      if (bands.bins_in(band) % 2 == 0) return true;
    }
    return false;
  }

  const Bands& bands_;
  int points_in_bin_;
  RealFft fft_;
  RowBuffer spectrum_;
  Floats power_;
  RowBuffer values_;
};

}  // namespace

HrtfSpectra::HrtfSpectra(const HrirSet& set, const Bands& bands, double phase_hertz) {
  const std::vector<Vec3> directions = corners();
  mesh_ = SphereMesh(directions);
  spectra_ = RowBuffer(bands.width() / kStrip, 4 * kStrip * static_cast<int>(directions.size()));

  BandSampler sampler(bands);
  HrirSet::Scratch scratch = set.make_scratch();
  const double onset = set.frontal_onset();
  const double frontal = (set.arrival(kFront, 0) + set.arrival(kFront, 1)) / 2;
  // For each band, the phase that a sample's delay gives it, and how much of that is faded out.
  Floats slopes(bands.width());
  Floats faded_slopes(bands.width());
  for (int band = 0; band < bands.count(); ++band) {
    const double slope = radians(360) * bands.hertz(band) / set.rate();
    slopes[band] = static_cast<float>(slope);
    faded_slopes[band] =
        static_cast<float>(slope * std::clamp(bands.hertz(band) / phase_hertz - 1, 0.0, 1.0));
  }
  for (int row = 0; row < 2 * std::ssize(directions); ++row) {
    const Vec3 direction = directions[row / 2];
    if (row % 2 == 0) set.response(direction, 1, scratch);
    const Rows values = sampler.sample(scratch.ears.row(row % 2));
    const double own_delay = set.arrival(direction, row % 2) - frontal;
    kernels().shift_phase(values.data, slopes.data(), static_cast<float>(onset), values.data,
                          values.width);
    kernels().shift_phase(values.data, faded_slopes.data(), static_cast<float>(own_delay),
                          values.data, values.width);
    for (int strip = 0; strip < spectra_.count(); ++strip) {
      for (int part = 0; part < 2; ++part)
        std::copy_n(values[part] + strip * kStrip, kStrip,
                    spectra_[strip] + (2 * row + part) * kStrip);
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
