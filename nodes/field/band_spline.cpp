#include "nodes/field/band_spline.h"

#include "faust/strips.h"

namespace earfield {
namespace {

double middle_of(const Bands& bands, int band) {
  return bands.first_bin(band) + (bands.bins_in(band) - 1) / 2.0;
}

/// Calls `add(band, weight)` for a bin between the middles of `band` and the next: a cubic Hermite
/// segment, whose slopes are central differences.
template <class Add>
void spline_weights(const Bands& bands, int band, int bin, const Add& add) {
  if (band < 0 || band + 1 == bands.count()) return add(std::max(band, 0), 1);
  const double span = middle_of(bands, band + 1) - middle_of(bands, band);
  const double t = (bin - middle_of(bands, band)) / span;
  const auto add_slope = [&](int at, double basis) {
    const int below = std::max(at - 1, 0);
    const int above = std::min(at + 1, bands.count() - 1);
    const double weight = basis * span / (middle_of(bands, above) - middle_of(bands, below));
    add(above, weight);
    add(below, -weight);
  };
  add(band + 1, t * t * (3 - 2 * t));
  add(band, 1 - t * t * (3 - 2 * t));
  add_slope(band, t * (1 - t) * (1 - t));
  add_slope(band + 1, t * t * (t - 1));
}

}  // namespace

BandSpline::BandSpline(const Bands& bands) {
  // For each bin, the last band whose middle is not above it.
  std::vector<int> below(bands.bins());
  for (int bin = 0, band = -1; bin < bands.bins(); below[bin++] = band) {
    while (band + 1 < bands.count() && middle_of(bands, band + 1) <= bin) ++band;
  }
  while (singles_ < bands.count() && bands.bins_in(singles_) == 1) ++singles_;
  singles_ -= singles_ % kStrip;
  for (int first = singles_; first < bands.bins(); first += kStrip) {
    const int end = std::min(first + kStrip, bands.bins());
    const int first_band = std::max(below[first] - 1, 0);
    RowBuffer weights(std::min(below[end - 1] + 3, bands.count()) - first_band, kStrip);
    for (int bin = first; bin < end; ++bin) {
      spline_weights(bands, below[bin], bin, [&](int band, double weight) {
        weights[band - first_band][bin - first] += static_cast<float>(weight);
      });
    }
    runs_.push_back({first_band, std::move(weights)});
  }
}

void BandSpline::spread(ConstRows bands, Rows bins) const noexcept {
  const StripKernels& kernel = strip_kernels();
  for (int row = 0; row < bands.count; ++row) std::copy_n(bands[row], singles_, bins[row]);
  for (float* out = bins.data + singles_; const auto& [first_band, weights] : runs_) {
    kernel.weighted_sums(bands.data + first_band, bands.width, weights[0], weights.count(),
                         bands.count, out, bins.width);
    out += kStrip;
  }
}

}  // namespace earfield
