#include "nodes/calibration/channel_predictor.h"

#include <Eigen/Cholesky>

#include "engine/space/directions.h"
#include "nodes/calibration/neighbours.h"

namespace earfield {
namespace {

/// The weights are designed in the middle of so many equal bands, and interpolated.
constexpr int kFrequencies = 64;
constexpr int kDirections = 96;
constexpr float kLoading = 1e-3F;

using Square = Eigen::Matrix<std::complex<float>, Eigen::Dynamic, Eigen::Dynamic, 0,
                             kMostNeighbours, kMostNeighbours>;
using Vector = Eigen::Matrix<std::complex<float>, Eigen::Dynamic, 1, 0, kMostNeighbours>;

}  // namespace

ChannelPredictor::ChannelPredictor(const MicArray& array, const Framing& framing, double rate)
    : bins_(framing.bins()), predicted_(2, padded(bins_)), channels_(array.size()) {
  const std::vector<Vec3> directions = sphere_directions(kDirections);
  const double step = rate / 2 / kFrequencies;
  std::vector<Eigen::MatrixXcf> waves(kFrequencies, Eigen::MatrixXcf(array.size(), kDirections));
  std::vector<std::complex<double>> spectrum(kFrequencies);
  for (int m = 0; m < array.size(); ++m) {
    for (int q = 0; q < kDirections; ++q) {
      array.manifold(m, directions[q], {step / 2, step}, spectrum);
      for (int f = 0; f < kFrequencies; ++f) waves[f](m, q) = std::complex<float>(spectrum[f]);
    }
  }
  for (int m = 0; m < array.size(); ++m) {
    Channel& channel = channels_[m];
    std::vector<int> members = channel.neighbours = neighbours_of(array, m);
    channel.weights = ComplexBinMatrix(1, static_cast<int>(members.size()), bins_);
    members.push_back(m);
    for (const Eigen::MatrixXcf& all : waves) {
      const Eigen::MatrixXcf own = all(members, Eigen::all);
      const Eigen::MatrixXcf covariance = own * own.adjoint();
      channel.covariances.insert(channel.covariances.end(), covariance.data(),
                                 covariance.data() + covariance.size());
    }
  }
}

void ChannelPredictor::design(Channel& channel, unsigned usable) const noexcept {
  const int n = channel.weights.inputs();
  std::array<Vector, kFrequencies> weights;
  for (int f = 0; f < kFrequencies; ++f) {
    const auto all =
        Eigen::MatrixXcf::Map(&channel.covariances[f * (n + 1) * (n + 1)], n + 1, n + 1);
    Square covariance = all.topLeftCorner(n, n);
    Vector cross = all.col(n).head(n);
    const float loading = kLoading * covariance.diagonal().real().mean() + 1e-20F;
    for (int i = 0; i < n; ++i) {
      if ((usable >> i & 1U) != 0) continue;
      covariance.row(i).setZero();
      covariance.col(i).setZero();
      cross[i] = 0;
    }
    covariance.diagonal().array() += loading;
    weights[f] = covariance.llt().solve(cross).conjugate();
  }
  for (int bin = 0; bin < bins_; ++bin) {
    const float place = std::clamp(static_cast<float>(bin * kFrequencies) / (bins_ - 1) - 0.5F,
                                   0.0F, kFrequencies - 1.0F);
    const int f = std::min(static_cast<int>(place), kFrequencies - 2);
    for (int i = 0; i < n; ++i)
      channel.weights.set(0, i, bin,
                          weights[f][i] + (place - f) * (weights[f + 1][i] - weights[f][i]));
  }
  channel.designed_for = usable;
}

void ChannelPredictor::fill(const std::vector<int>& bad_bins, Rows spectra) noexcept {
  for (int m = 0; m < std::ssize(channels_); ++m) {
    if (bad_bins[m] == 0) continue;
    Channel& channel = channels_[m];
    unsigned usable = 0;
    for (int i = 0; i < channel.weights.inputs(); ++i)
      usable |= bad_bins[channel.neighbours[i]] == 0 ? 1U << i : 0;
    if (usable == 0) continue;
    if (usable != channel.designed_for) design(channel, usable);
    predicted_.rows().clear();
    for (int i = 0; i < channel.weights.inputs(); ++i) {
      if ((usable >> i & 1U) == 0) continue;
      kernels().complex_dot_add(channel.weights.entry(0, i), spectra.re(channel.neighbours[i]), 1,
                                predicted_[0], spectra.width);
    }
    for (int part = 0; part < 2; ++part)
      std::copy_n(predicted_[part], bad_bins[m], spectra[2 * m + part]);
  }
}

}  // namespace earfield
