#include "nodes/ica/source_order.h"

#include <numeric>

#include <Eigen/Core>

#include "faust/kernels.h"

namespace earfield {

namespace {

constexpr int kBlockWidth = Spectrogram::kBandWidth;

/// For each bin of a band: the sum of a conj(b) in two columns, and the energy of b.
Eigen::Array<float, kBlockWidth, 3> correlation(const float* a, const float* b,
                                                const Floats& ones) {
  Eigen::Array<float, kBlockWidth, 3> sums = Eigen::Array<float, kBlockWidth, 3>::Zero();
  kernels().correlate(a, b, ones.data(), static_cast<int>(ones.size()) / kBlockWidth, sums.data(),
                      kBlockWidth);
  return sums;
}

}  // namespace

std::vector<double> energies_of(const Spectrogram& sources) {
  std::vector<double> energies(sources.channels());
  for (int band = 0; band < sources.bands(); ++band) {
    for (int c = 0; c < sources.channels(); ++c)
      energies[c] +=
          mean_square(std::span(sources.block(band, c), 2 * kBlockWidth * sources.frames()));
  }
  return energies;
}

std::vector<int> strongest_first(const std::vector<double>& energies) {
  std::vector<int> order(energies.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](int c) { return energies[c]; });
  return order;
}

std::vector<int> best_match(const Spectrogram& before, const Spectrogram& now) {
  const int count = now.channels();
  const Floats ones(kBlockWidth * now.frames(), 1);
  Eigen::MatrixXd coherence = Eigen::MatrixXd::Zero(count, count);
  for (int band = 0; band < now.bands(); ++band) {
    for (int i = 0; i < count; ++i) {
      const float* old = before.block(band, i);
      const Eigen::ArrayXd old_energy = correlation(old, old, ones).col(2).cast<double>();
      for (int j = 0; j < count; ++j) {
        const Eigen::ArrayXXd sums = correlation(old, now.block(band, j), ones).cast<double>();
        coherence(i, j) +=
            ((sums.col(0).square() + sums.col(1).square()) / (old_energy * sums.col(2) + 1e-60))
                .sum();
      }
    }
  }
  coherence = coherence.array().isFinite().select(coherence, 0);
  std::vector<int> order(count);
  for (int matched = 0, i = 0, j = 0; matched < count; ++matched) {
    coherence.maxCoeff(&i, &j);
    order[i] = j;
    coherence.row(i).setConstant(-1);
    coherence.col(j).setConstant(-1);
  }
  return order;
}

}  // namespace earfield
