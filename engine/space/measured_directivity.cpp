#include "engine/space/measured_directivity.h"

#include <algorithm>
#include <array>

namespace earfield {

void MeasuredDirectivity::apply(Vec3 direction, Vec3 /*axis*/, Frequencies hertz,
                                std::span<std::complex<double>> spectrum) const {
  // The cosine of each, the farthest first.
  std::array<std::pair<double, std::size_t>, 3> nearest;
  nearest.fill({-1e9, 0});
  for (std::size_t d = 0; d < directions_.size(); ++d) {
    const double cosine = dot(direction, directions_[d]);
    if (cosine <= nearest[0].first) continue;
    nearest[0] = {cosine, d};
    std::ranges::sort(nearest);
  }
  double total = 0;
  for (auto& [weight, d] : nearest) total += weight = 1 / (std::abs(1 - weight) + 1e-9);

  const int bins = static_cast<int>(spectra_[0].size());
  for (std::size_t i = 0; i < spectrum.size(); ++i) {
    const double place = std::min(hertz[i] / bin_hertz_, bins - 1.0);
    const int bin = std::min(static_cast<int>(place), bins - 2);
    std::complex<double> sum;
    for (const auto& [weight, d] : nearest) {
      const std::complex<double> below = spectra_[d][bin];
      sum += weight / total *
             (below + (place - bin) * (std::complex<double>(spectra_[d][bin + 1]) - below));
    }
    spectrum[i] *= sum;
  }
}

}  // namespace earfield
