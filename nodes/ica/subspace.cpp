#include "nodes/ica/subspace.h"

#include "engine/dsp/linear_algebra.h"
#include "faust/strips.h"

namespace earfield {

namespace {

/// A component this far below the strongest in its bin is rounding error, as with a dead or a
/// duplicated microphone.
constexpr float kLeastAmplitude = 1e-5F;

/// The lower triangles of the covariances in a strip of bins. They are in doubles, since a compact
/// array's eigenvalues span more than a float can tell apart.
class StripCovariances {
 public:
  StripCovariances(const Spectrogram& microphones, int first_bin)
      : size_(microphones.channels()),
        frames_(microphones.frames()),
        sums_(size_ * size_ * kEntry) {
    constexpr int kRow = Spectrogram::kBandWidth;
    constexpr int kTogether = 12;
    Doubles chunk(size_ * kTogether * kEntry);
    const StripView<double> x{chunk.data(), kTogether * kEntry, kEntry};
    for (int first = 0; first < frames_; first += kTogether) {
      const int count = std::min(kTogether, frames_ - first);
      for (int c = 0; c < size_; ++c) {
        const float* from = microphones.block(first_bin / kRow, c) + first_bin % kRow;
        for (int row = 0; row < 2 * count; ++row)
          std::copy_n(from + (2 * first + row) * kRow, kStrip, x(c, 0) + row * kStrip);
      }
      for (int i = 0; i < size_; ++i)
        strip_kernels().precise_product(x.from(i, 0), x, {&sums_[i * size_ * kEntry], 0, kEntry},
                                        {1, i + 1, count, true});
    }
  }

  Eigen::MatrixXcd in_lane(int lane) const {
    Eigen::MatrixXcd covariance = Eigen::MatrixXcd::Zero(size_, size_);
    for (int i = 0; i < size_; ++i) {
      const double* sum = &sums_[i * size_ * kEntry + lane];
      for (int j = 0; j <= i; ++j, sum += kEntry)
        covariance(i, j) = {sum[0], i == j ? 0 : sum[kStrip]};
    }
    return covariance / std::max(1, frames_);
  }

 private:
  using Doubles = std::vector<double, CacheLineAllocator<double>>;
  static constexpr int kEntry = 2 * kStrip;

  int size_;
  int frames_;
  Doubles sums_;
};

}  // namespace

Subspace::Subspace(const Spectrogram& microphones, int most, Workers& workers)
    : bases_(microphones.bins()),
      amplitudes_(most, microphones.bins()),
      relevance_(microphones.bins()) {
  spread(workers, padded(microphones.bins()) / kStrip, [&](int strip) {
    const StripCovariances covariances(microphones, strip * kStrip);
    for (int bin = strip * kStrip; bin < std::min((strip + 1) * kStrip, microphones.bins());
         ++bin) {
      const Eigenpairs pairs = eigenpairs_of(covariances.in_lane(bin % kStrip));
      bases_[bin] = pairs.vectors.rightCols(most).rowwise().reverse().cast<std::complex<float>>();
      amplitudes_.col(bin) =
          pairs.values.tail(most).reverse().cwiseMax(0).cwiseSqrt().cast<float>();
      amplitudes_.col(bin) =
          amplitudes_.col(bin).cwiseMax(kLeastAmplitude * amplitudes_(0, bin) + 1e-15F);
    }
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
