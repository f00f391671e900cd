#include "nodes/field/band_covariance.h"

#include "engine/dsp/strip_array.h"

namespace earfield {

BandCovariance::BandCovariance(int channels, const Bands& bands, int strip)
    : first_bin_(bands.first_bin(strip * kStrip)) {
  int deepest = 0;
  for (int lane = 0; lane < std::min(kStrip, bands.count() - strip * kStrip); ++lane) {
    const int bins = bands.bins_in(strip * kStrip + lane);
    for (int n = 0; n < bins; ++n) places_.push_back(2 * kStrip * n + lane);
    deepest = std::max(deepest, bins);
  }
  snapshots_ = StripMatrix(channels, deepest);
}

void BandCovariance::write(ConstRows spectra, StripMatrix& covariance) noexcept {
  const int size = snapshots_.rows();
  for (int c = 0; c < size; ++c) {
    const float* re = spectra.re(c) + first_bin_;
    const float* im = spectra.im(c) + first_bin_;
    float* row = snapshots_(c, 0);
    for (const int place : places_) {
      row[place] = *re++;
      row[place + kStrip] = *im++;
    }
  }
  const ConstStrips x = snapshots_.view();
  for (int i = 0; i < size; ++i) {
    strip_kernels().complex_product(x.from(i, 0), x.from(i, 0), covariance.view().from(i, i),
                                    {1, size - i, snapshots_.columns()});
    strip_at(covariance(i, i) + kStrip).setZero();
    for (int j = 0; j < i; ++j) {
      strip_at(covariance(i, j)) = strip_at(covariance(j, i));
      strip_at(covariance(i, j) + kStrip) = -strip_at(covariance(j, i) + kStrip);
    }
  }
}

}  // namespace earfield
