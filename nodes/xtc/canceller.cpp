#include "nodes/xtc/canceller.h"

#include <Eigen/LU>

#include "engine/dsp/fade.h"
#include "faust/kernels.h"

namespace earfield {

namespace {

using Matrix = Eigen::Matrix2cd;

/// Each input to its own loudspeaker. Bass, which is alike in both, then keeps about its level.
constexpr double kStereoGain = 0.6;
constexpr double kMostEqualisation = 4;

/// Entry (i, j) is complex row 2 i + j.
Matrix matrix_at(ConstRows spectra, int bin) {
  Matrix matrix;
  for (int i = 0; i < 4; ++i) matrix(i / 2, i % 2) = {spectra.re(i)[bin], spectra.im(i)[bin]};
  return matrix;
}

/// Lowers any singular value above `most` to it, and leaves the other as it is.
Matrix limited(const Matrix& matrix, double most) {
  const Matrix gram = matrix.adjoint() * matrix;
  const double mean = gram.trace().real() / 2;
  const double spread = std::sqrt(std::max(0.0, mean * mean - gram.determinant().real()));
  if (mean + spread <= most * most) return matrix;
  const double strong = most / std::sqrt(mean + spread);
  const double weak = most / std::sqrt(std::max(mean - spread, most * most));
  const Matrix onto_strong =
      (gram - (mean - spread) * Matrix::Identity()) / std::max(2 * spread, 1e-12);
  return matrix * (weak * Matrix::Identity() + (strong - weak) * onto_strong);
}

/// Near 1 where cancelling is worth its price: above the bass, and below the top of the range,
/// where a plant is only the slope of its anti-aliasing filter.
double in_band(double hertz, const Canceller::Options& options) {
  const double above = std::pow(hertz / options.low_hertz, 2);
  const double top = std::min(options.rate / 2, 20000.0);
  return (1 - 1 / (1 + above * above * above)) * std::clamp((0.95 - hertz / top) / 0.04, 0.0, 1.0);
}

/// Near 1 up to where the filters turn into stereo, and near 0 from three octaves higher.
double in_bass(double hertz, const Canceller::Options& options) {
  return 1 / (1 + std::pow(hertz / (2.5 * options.low_hertz), 4));
}

/// Flat, with half a cosine over the first half of the delay and the last quarter of the rest.
Floats taper(int taps, int delay) {
  Floats window(taps, 1);
  std::ranges::copy(cosine_fade(delay / 2), window.begin());
  std::ranges::copy(cosine_fade((taps - delay) / 4), window.rbegin());
  return window;
}

}  // namespace

Canceller::Canceller(Options options)
    : options_(options),
      fft_(static_cast<int>(std::bit_ceil(2U * options.taps))),
      plant_spectra_(8, fft_.width()),
      filter_spectra_(8, fft_.width()),
      filters_(4, options.taps),
      window_(taper(options.taps, options.delay)) {
  if (options.method == Method::lms) lms_.emplace(options.taps);
}

void Canceller::transform(ConstRows responses, int origin, Rows spectra) noexcept {
  for (int row = 0; row < 4; ++row) {
    float* samples = fft_.samples();
    std::fill(std::copy_n(responses[row], responses.width, samples), samples + size(), 0.0F);
    std::rotate(samples, samples + origin % size(), samples + size());
    fft_.forward(spectra.re(row));
  }
}

void Canceller::calibrate(const Plant& plant) noexcept {
  transform(plant.responses.rows(), plant.origin, plant_spectra_.rows());
  const int first = static_cast<int>(300 * size() / options_.rate);
  const int last = static_cast<int>(1200 * size() / options_.rate);
  double power = 0;
  for (int bin = first; bin <= last; ++bin)
    power += matrix_at(plant_spectra_.rows(), bin).squaredNorm();
  level_ = std::max(std::sqrt(power / (4 * (last - first + 1))), 1e-9);
  const int low = static_cast<int>(std::lround(options_.low_hertz * size() / options_.rate));
  bass_phase_ = std::arg(matrix_at(plant_spectra_.rows(), std::min(low, fft_.bins() - 1)).sum());
}

void Canceller::solve_bin(const Plant& plant, int bin) noexcept {
  const Matrix paths = matrix_at(plant_spectra_.rows(), bin).transpose() / level_;
  const Eigen::Array2d variance =
      Eigen::Array2d(plant.variance[0][bin], plant.variance[1][bin]) / (level_ * level_);

  Matrix filters = matrix_at(filter_spectra_.rows(), bin);
  if (options_.method == Method::least_squares) {
    // The least expected value of |paths filters - I|^2, plus a price on the filters' power.
    Matrix gram = paths.adjoint() * paths;
    gram.diagonal().array() += variance + options_.regularisation;
    filters = gram.inverse() * paths.adjoint();
    // Caution costs level, which each input gets back, so that the timbre stays flat.
    for (int input = 0; input < 2; ++input) {
      const double heard = std::norm((paths.row(input) * filters.col(input)).value()) +
                           (variance * filters.col(input).array().abs2()).sum() / 2;
      filters.col(input) /= std::max(std::sqrt(heard), 1 / kMostEqualisation);
    }
  }

  // Where next to nothing of the plant is sure, there is nothing to cancel with.
  const double sure =
      std::clamp(10 * paths.squaredNorm() / (variance.sum() + 1e-12) - 0.2, 0.0, 1.0);
  const double hertz = bin * options_.rate / size();
  const double share =
      options_.method == Method::none ? 0 : sure * plant.trust * in_band(hertz, options_);
  // Out of phase with stereo, the blend would have a hole. All four turn alike, so no cue changes.
  filters *= std::polar(1.0, bass_phase_ * in_bass(hertz, options_));
  filters =
      limited(share * filters + (1 - share) * kStereoGain * Matrix::Identity(), options_.most_gain);
  for (int i = 0; i < 4; ++i) {
    filter_spectra_.rows().re(i)[bin] = static_cast<float>(filters(i / 2, i % 2).real() / size());
    filter_spectra_.rows().im(i)[bin] = static_cast<float>(filters(i / 2, i % 2).imag() / size());
  }
}

ConstRows Canceller::design(const Plant& plant) noexcept {
  transform(plant.responses.rows(), plant.origin, plant_spectra_.rows());
  if (lms_) {
    lms_->design(plant, options_.delay, static_cast<float>(level_), filters_.rows());
    transform(filters_.rows(), options_.delay, filter_spectra_.rows());
  }
  for (int bin = 0; bin < fft_.bins(); ++bin) solve_bin(plant, bin);
  for (int row = 0; row < 4; ++row) {
    fft_.inverse(filter_spectra_.rows().re(row));
    float* samples = fft_.samples();
    std::rotate(samples, samples + size() - options_.delay, samples + size());
    kernels().multiply(samples, window_.data(), filters_[row], options_.taps);
  }
  // Cutting the filters short makes them ripple above the limit.
  transform(filters_.rows(), 0, filter_spectra_.rows());
  float peak = 0;
  for (int row = 0; row < 4; ++row) {
    kernels().power(filter_spectra_.rows().re(row), 0, filter_spectra_[2 * row], fft_.width());
    peak = std::max(peak, peak_of(filter_spectra_.rows().slice(2 * row, 1)));
  }
  if (const double excess = std::sqrt(peak) / options_.most_gain; excess > 1)
    kernels().scale(filters_[0], static_cast<float>(1 / excess), filters_[0],
                    filters_.rows().size());
  return filters_.rows();
}

}  // namespace earfield
