#include "nodes/ica/subspace.h"

#include "engine/dsp/linear_algebra.h"

namespace earfield {

namespace {

/// A component this far below the strongest in its bin is rounding error, as with a dead or a
/// duplicated microphone.
constexpr float kLeastAmplitude = 1e-5F;

}  // namespace

Subspace::Subspace(const Spectrogram& microphones, int most, Workers& workers)
    : bases_(microphones.bins()),
      amplitudes_(most, microphones.bins()),
      relevance_(microphones.bins()) {
  const int size = microphones.channels();
  for_each_bin(microphones, workers, [&](int bin, const Eigen::MatrixXcf& samples) {
    Eigen::MatrixXcd covariance = Eigen::MatrixXcd::Zero(size, size);
    covariance.selfadjointView<Eigen::Lower>().rankUpdate(
        samples.cast<std::complex<double>>().eval(), 1.0 / std::max(1, microphones.frames()));
    const Eigenpairs pairs = eigenpairs_of(covariance);
    bases_[bin] = pairs.vectors.rightCols(most).rowwise().reverse().cast<std::complex<float>>();
    amplitudes_.col(bin) = pairs.values.tail(most).reverse().cwiseMax(0).cwiseSqrt().cast<float>();
    amplitudes_.col(bin) =
        amplitudes_.col(bin).cwiseMax(kLeastAmplitude * amplitudes_(0, bin) + 1e-15F);
  });
  const float faint =
      0.003F * amplitudes_.row(0).stableNorm() / std::sqrt(static_cast<float>(microphones.bins()));
  for (int bin = 1; bin + 1 < microphones.bins(); ++bin) {
    const float ratio = std::min(faint / amplitudes_(0, bin), 1e6F);
    relevance_[bin] = 1 / (1 + ratio * ratio);
  }
}

// Sources end where the mean level falls most steeply from one component to the next. If it never
// falls by 30 dB, there are as many sources as components.
int Subspace::count_sources(std::optional<int> otherwise) const {
  constexpr float kSteep = 2.3F;
  constexpr float kNeverSource = 3.5F;
  const auto weights = Eigen::VectorXf::Map(relevance_.data(), amplitudes_.cols());
  const Eigen::VectorXf nepers =
      amplitudes_.array().log().matrix() * weights / (weights.sum() + 1e-20F);
  int count = static_cast<int>(nepers.size());
  if (nepers[0] - nepers[count - 1] < kNeverSource)
    return std::min(count, otherwise.value_or(count));
  float steepest = 0;
  for (int i = 1; i < nepers.size() && nepers[0] - nepers[i - 1] < kNeverSource; ++i) {
    if (nepers[i - 1] - nepers[i] <= steepest) continue;
    steepest = nepers[i - 1] - nepers[i];
    count = i;
  }
  return steepest > kSteep ? count
                           : std::min(static_cast<int>(nepers.size()), otherwise.value_or(count));
}

Eigen::MatrixXcf Subspace::whitening(int bin, int size) const {
  return amplitudes_.col(bin).head(size).cwiseInverse().asDiagonal() * basis(bin, size).adjoint();
}

Eigen::MatrixXcf Subspace::colouring(int bin, int size) const {
  return basis(bin, size) * amplitudes_.col(bin).head(size).asDiagonal();
}

}  // namespace earfield
