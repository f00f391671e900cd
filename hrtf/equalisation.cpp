#include "hrtf/equalisation.h"

#include <array>
#include <complex>
#include <numeric>
#include <utility>

#include "engine/dsp/fft.h"
#include "engine/dsp/row_algebra.h"
#include "engine/space/directions.h"
#include "engine/text/units.h"
#include "faust/kernels.h"
#include "hrtf/onsets.h"

namespace earfield {
namespace {

using Complex = std::complex<float>;

constexpr float kLevel = std::numbers::sqrt2_v<float> / 2;
/// The measurement fades in from here to twice this.
constexpr double kBassHertz = 200;
/// Radians, in the crossover.
constexpr float kMostLead = 0.8F;
/// Outside this range the filter keeps its last gain.
constexpr double kLowestHertz = 60;
constexpr double kHighestHertz = 17000;
constexpr double kSmoothingOctaves = 1.0 / 6;
/// Over the gain that the speech range needs on average.
constexpr double kMostBoostDecibels = 18;

class Equaliser {
 public:
  explicit Equaliser(MeasuredHrirs& set)
      : set_(set),
        taps_(set.responses.width()),
        decay_per_sample_(
            static_cast<float>(std::exp(-radians(360) * 1.5 * kBassHertz / set.rate))),
        fft_(nearest_fft_size(std::max(2.5 * taps_, 0.04 * set.rate))),
        spectrum_(2, fft_.width()),
        filtered_(spectrum_) {}

  void run() {
    const auto [power, bass] = survey();
    design(power);
    Complex common;
    for (int bin = 0; bin < std::ssize(bass); ++bin)
      common += bass[bin] * Complex(filter_[0][bin], filter_[1][bin]);
    // The polarity is that in which the bass comes after the peaks, or little before them.
    if ((common * std::polar(1.0F, std::numbers::pi_v<float> / 2 - kMostLead)).real() < 0) {
      kernels().scale(filter_[0], -1, filter_[0], filter_.rows().size());
      common = -common;
    }
    for (int row = 0; row < set_.responses.count(); ++row) {
      const int start = peak_index(set_.responses.row(row));
      const float phase = std::arg(common) + std::arg(filter(row, start) * std::conj(common));
      extend_bass(start - phase / slope(1.5 * bin_of(kBassHertz)));
      store(row, start);
    }
  }

 private:
  int bin_of(double hertz) const {
    return std::min(static_cast<int>(std::lround(hertz * fft_.size() / set_.rate)),
                    fft_.bins() - 1);
  }
  /// Radians for each sample of delay.
  double slope(double bin) const { return radians(360) * bin / fft_.size(); }

  void transform(int row) {
    std::fill(std::copy_n(set_.responses[row], taps_, fft_.samples()), fft_.samples() + fft_.size(),
              0.0F);
    fft_.forward(spectrum_[0]);
  }

  /// Calls `add(bin, value)` over the crossover, for a spectrum less a delay.
  template <class Add>
  void for_crossover(const RowBuffer& spectrum, int delay, const Add& add) const {
    for (int bin = bin_of(kBassHertz); bin <= 2 * bin_of(kBassHertz); ++bin)
      add(bin, Complex(spectrum[0][bin], spectrum[1][bin]) *
                   Complex(std::polar(1.0, slope(bin) * delay)));
  }

  /// Each measurement's share of the sphere and of both ears: the area that is nearest to it.
  std::vector<float> areas() const {
    const std::vector<Vec3> sphere = sphere_directions(2000);
    std::vector<float> areas(set_.directions.size());
    RowBuffer axes(3, static_cast<int>(areas.size()));
    for (int d = 0; const auto [x, y, z] : set_.directions) {
      for (int axis = 0; const double part : {x, y, z}) axes[axis++][d] = static_cast<float>(part);
      ++d;
    }
    Floats nearness(areas.size());
    for (const auto [x, y, z] : sphere) {
      // One plus the cosine, so that the greatest has the greatest magnitude.
      const std::array point{static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
      std::ranges::fill(nearness, 1.0F);
      kernels().weighted_add(axes[0], axes.width(), point.data(), 3, nearness.data(), axes.width());
      areas[peak_index(nearness)] += 0.5F / static_cast<float>(sphere.size());
    }
    return areas;
  }

  /// The diffuse-field power; and up to the crossover's end, the sum of the responses, each less
  /// the delay of its peak.
  std::pair<Floats, std::vector<Complex>> survey() {
    const std::vector<float> shares = areas();
    Floats mean(fft_.width());
    Floats power(fft_.width());
    std::vector<Complex> bass(2 * bin_of(kBassHertz) + 1);
    for (int row = 0; row < set_.responses.count(); ++row) {
      transform(row);
      kernels().power(spectrum_[0], 0, power.data(), fft_.width());
      add_scaled(power.data(), shares[row / 2], mean.data(), fft_.width());
      for_crossover(spectrum_, peak_index(set_.responses.row(row)),
                    [&](int bin, Complex value) { bass[bin] += value; });
    }
    return {mean, bass};
  }

  /// The minimum-phase inverse of a power spectrum, by folding its cepstrum.
  void design(const Floats& power) {
    const auto mean = [&](int first, int last) {
      return std::accumulate(&power[first], &power[last] + 1, 1e-30) / (last - first + 1);
    };
    const int highest = bin_of(std::min(kHighestHertz, 0.45 * set_.rate));
    const double least = mean(bin_of(kBassHertz), bin_of(1500)) / power_of(kMostBoostDecibels);
    const double reach = std::exp2(kSmoothingOctaves / 2);
    filter_ = RowBuffer(2, fft_.width());
    for (int bin = 0; bin < fft_.bins(); ++bin) {
      const int middle = std::clamp(bin, bin_of(kLowestHertz), highest);
      const double smoothed = mean(static_cast<int>(std::ceil(middle / reach)),
                                   std::min(static_cast<int>(middle * reach), fft_.bins() - 1));
      filter_[0][bin] = static_cast<float>(-std::log(std::max(smoothed, least)) / 2 / fft_.size());
    }
    fft_.inverse(filter_[0]);
    float* cepstrum = fft_.samples();
    for (int n = 1; n < fft_.size() / 2; ++n)
      cepstrum[n] += std::exchange(cepstrum[fft_.size() - n], 0);
    fft_.forward(filter_[0]);
    for (int bin = 0; bin < fft_.bins(); ++bin) {
      const Complex value = std::exp(Complex(filter_[0][bin], filter_[1][bin]));
      filter_[0][bin] = value.real();
      filter_[1][bin] = value.imag();
    }
  }

  /// Fills `filtered_`, and returns its sum over the crossover, less the delay of the row's peak.
  Complex filter(int row, int delay) {
    transform(row);
    filtered_.rows().clear();
    kernels().complex_dot_add(spectrum_[0], filter_[0], 1, filtered_[0], fft_.width());
    Complex sum;
    for_crossover(filtered_, delay, [&](int /*bin*/, Complex value) { sum += value; });
    return sum;
  }

  void extend_bass(double delay_samples) {
    const int first = bin_of(kBassHertz);
    for (int bin = 0; bin < 2 * first; ++bin) {
      const double kept = std::pow(std::sin(radians(90) * std::max(0, bin - first) / first), 2);
      const std::complex<double> bass = std::polar(1 - kept, -slope(bin) * delay_samples);
      filtered_[0][bin] = static_cast<float>(kept * filtered_[0][bin] + bass.real());
      filtered_[1][bin] = static_cast<float>(kept * filtered_[1][bin] + bass.imag());
    }
  }

  /// The response keeps its length, and its last eighth fades out. The bass that is cut off with
  /// its ends, half of it if the sound starts at once, is given back as a decay from the peak.
  void store(int row, int start) {
    const std::span<float> response = set_.responses.row(row);
    fft_.inverse(filtered_[0]);
    Floats decay(taps_);
    for (int n = 0; n < taps_; ++n) {
      const float fade =
          std::min(1.0F, 8 * static_cast<float>(taps_ - n) / static_cast<float>(taps_));
      response[n] = kLevel * fft_.samples()[n] * fade / static_cast<float>(fft_.size());
      if (n == start) decay[n] = 1;
      if (n > start) decay[n] = decay[n - 1] * decay_per_sample_;
    }
    const float lost = (kLevel - std::reduce(response.begin(), response.end())) /
                       std::reduce(decay.begin(), decay.end());
    add_scaled(decay.data(), lost, response.data(), taps_);
  }

  MeasuredHrirs& set_;
  int taps_;
  float decay_per_sample_;
  RealFft fft_;
  RowBuffer spectrum_;
  RowBuffer filtered_;
  RowBuffer filter_;
};

}  // namespace

MeasuredHrirs diffuse_field_equalised(MeasuredHrirs set) {
  Equaliser(set).run();
  return set;
}

}  // namespace earfield
