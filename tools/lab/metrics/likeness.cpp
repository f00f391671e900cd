#include "tools/lab/metrics/likeness.h"

#include "tools/lab/metrics/spectra.h"

namespace earfield {

double likeness(std::span<const float> a, std::span<const float> b, double rate) {
  const auto changes = [&](std::span<const float> signal) {
    Eigen::ArrayXXd levels =
        Spectra(signal.first(std::min(a.size(), b.size())), rate, 0.064).values.abs();
    // Less each bin's mean, since all voices have much the same spectrum.
    levels.colwise() -= levels.rowwise().mean().eval();
    return (levels / (std::sqrt(levels.square().sum()) + 1e-30)).eval();
  };
  return (changes(a) * changes(b)).sum();
}

}  // namespace earfield
