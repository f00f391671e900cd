#include "nodes/ica/bin_alignment.h"

#include <numeric>
#include <utility>

#include "engine/dsp/fft.h"

namespace earfield {

namespace {

constexpr int kRounds = 6;
constexpr int kOversampling = 4;
constexpr int kMostAligned = 8;

/// Swaps pairs for as long as that raises the sum of scores(source, order[source]).
void improve(const Eigen::MatrixXf& scores, std::vector<int>& order) {
  for (bool swapped = true; std::exchange(swapped, false);) {
    for (int a = 0; a < std::ssize(order); ++a) {
      for (int b = 0; b < a; ++b) {
        const float gain =
            scores(a, order[b]) + scores(b, order[a]) - scores(a, order[a]) - scores(b, order[b]);
        if (!(gain > 1e-4F)) continue;
        std::swap(order[a], order[b]);
        swapped = true;
      }
    }
  }
}

class BinAligner {
 public:
  BinAligner(const Spectrogram& components, const PerBin& mixing, const Floats& relevance,
             Workers& workers)
      : sources_(static_cast<int>(mixing[0].cols())),
        relevance_(relevance),
        shares_(mixing.size()),
        phases_(mixing.size()),
        orders_(mixing.size(), std::vector<int>(sources_)),
        fft_(kOversampling * 2 * (components.bins() - 1)) {
    const auto others = std::min<Eigen::Index>(mixing[0].rows(), kMostAligned) - 1;
    for_each_bin(components, workers, [&](int bin, const Eigen::MatrixXcf& samples) {
      std::iota(orders_[bin].begin(), orders_[bin].end(), 0);
      const Eigen::VectorXf gains = mixing[bin].colwise().squaredNorm();
      Eigen::ArrayXXf power =
          (gains.asDiagonal() * samples.topRows(sources_).cwiseAbs2()).transpose();
      power.colwise() /= (power.rowwise().sum() + 1e-30F).eval();
      shares_[bin] = power.rowwise() - power.colwise().mean();
      for (auto share : shares_[bin].colwise()) share.normalize();
      phases_[bin] =
          (mixing[bin].middleRows(1, others) * mixing[bin].row(0).conjugate().asDiagonal())
              .unaryExpr([](std::complex<float> z) { return z / (std::abs(z) + 1e-30F); });
    });
  }

  std::vector<std::vector<int>> run(int reach, Workers& workers) {
    const int bins = static_cast<int>(orders_.size());
    std::vector<Eigen::MatrixXf> scores(bins);
    for (int round = 0; round < kRounds; ++round) {
      const Eigen::MatrixXf activity = mean_shares();
      const Eigen::MatrixXf slopes = phase_slopes();
      spread(workers, std::ssize(orders_), [&](int bin) {
        const Eigen::MatrixXcf expected = slopes.unaryExpr(
            [=](float slope) { return std::polar(1.0F, slope * static_cast<float>(bin)); });
        scores[bin] = activity.transpose().lazyProduct(shares_[bin]) +
                      expected.adjoint().lazyProduct(phases_[bin]).real() /
                          static_cast<float>(expected.rows());
      });
      spread(workers, bins, [&](int bin) {
        Eigen::MatrixXf sum = Eigen::MatrixXf::Zero(sources_, sources_);
        for (int near = std::max(0, bin - reach); near <= std::min(bins - 1, bin + reach); ++near)
          sum += scores[near];
        improve(sum, orders_[bin]);
      });
    }
    return orders_;
  }

 private:
  Eigen::MatrixXf mean_shares() const {
    Eigen::MatrixXf sum = Eigen::MatrixXf::Zero(shares_[0].rows(), sources_);
    for (std::size_t bin = 0; bin < orders_.size(); ++bin) {
      for (int n = 0; n < sources_; ++n)
        sum.col(n) += relevance_[bin] * shares_[bin].col(orders_[bin][n]);
    }
    for (auto share : sum.colwise()) share.normalize();
    return sum;
  }

  /// Radians a bin, for each microphone and source: the peak of its cross-correlation.
  Eigen::MatrixXf phase_slopes() {
    Eigen::MatrixXf slopes(phases_[0].rows(), sources_);
    Floats spectrum(2 * fft_.width());
    for (int m = 0; m < slopes.rows(); ++m) {
      for (int n = 0; n < sources_; ++n) {
        for (std::size_t bin = 0; bin < orders_.size(); ++bin) {
          spectrum[bin] = relevance_[bin] * phases_[bin](m, orders_[bin][n]).real();
          spectrum[fft_.width() + bin] = relevance_[bin] * phases_[bin](m, orders_[bin][n]).imag();
        }
        fft_.inverse(spectrum.data());
        const auto peak =
            std::max_element(fft_.samples(), fft_.samples() + fft_.size()) - fft_.samples();
        slopes(m, n) = static_cast<float>(
            -2 * std::numbers::pi * std::remainder(static_cast<double>(peak) / fft_.size(), 1));
      }
    }
    return slopes;
  }

  int sources_;
  const Floats& relevance_;
  /// For each bin and component: its share of the power in each frame, centred and of unit length.
  std::vector<Eigen::MatrixXf> shares_;
  /// For each bin and component: unit phasors, relative to the first microphone.
  PerBin phases_;
  std::vector<std::vector<int>> orders_;
  RealFft fft_;
};

}  // namespace

std::vector<std::vector<int>> align_bins(const Spectrogram& components, const PerBin& mixing,
                                         const Floats& relevance, int reach, Workers& workers) {
  return BinAligner(components, mixing, relevance, workers).run(reach, workers);
}

}  // namespace earfield
