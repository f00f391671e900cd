#include "nodes/field/filter_smoother.h"

#include "engine/dsp/strip_array.h"

namespace earfield {
namespace {

/// A peak is steady if its power changes by less than this share from one frame to the next.
constexpr float kSteady = 0.03F;
/// Over the leakage that a peak can have.
constexpr float kSkirtMargin = 6;

}  // namespace

FilterSmoother::FilterSmoother(const Bands& bands)
    : bins_(bands.bins()),
      spline_(bands),
      power_(padded(bins_)),
      last_power_(power_),
      tolerances_(power_),
      steadiness_(power_) {
  partials_.reserve(bins_);
  // In the lowest bins a partial beats with the leakage of its own negative frequency.
  for (int bin = 1; bin < bins_; ++bin)
    tolerances_[bin] = kSteady + 0.5F / static_cast<float>(bin) / static_cast<float>(bin);
}

// A sine window leaks 1 / (4 d^2 - 1) of the amplitude, d bins from the partial's frequency.
int FilterSmoother::skirt_end(int peak, int step, int limit) const noexcept {
  int bin = peak + 2 * step;
  for (; (limit - bin) * step >= 0; bin += step) {
    const float away = static_cast<float>(std::abs(bin - peak)) - 0.5F;
    const float leak = 1 / (4 * away * away - 1);
    if (power_[bin] > kSkirtMargin * leak * leak * power_[peak]) break;
  }
  return bin - step;
}

void FilterSmoother::find_partials(ConstRows spectra) noexcept {
  std::swap(power_, last_power_);
  std::ranges::fill(power_, 0.0F);
  kernels().dot_add(spectra.data, spectra.data, spectra.count, power_.data(), spectra.width);
  const auto from = [&](Floats& row, int bin) { return Eigen::ArrayXf::Map(&row[bin], bins_ - 2); };
  const auto change = [&](int bin) { return (from(power_, bin) - from(last_power_, bin)).abs(); };
  from(steadiness_, 1) = from(tolerances_, 1) * from(power_, 1) - change(0) - change(1) - change(2);
  partials_.clear();
  for (int bin = 1; bin + 1 < bins_; ++bin) {
    // In most sound, most strips have none.
    if (bin % kStrip == 0 && strip_at(&steadiness_[bin]).maxCoeff() <= 0) {
      bin += kStrip - 1;
      continue;
    }
    if (!(steadiness_[bin] > 0 && power_[bin] > power_[bin - 1] && power_[bin] >= power_[bin + 1]))
      continue;
    const Partial partial{bin, skirt_end(bin, -1, 0), skirt_end(bin, 1, bins_ - 1) + 1};
    // With no skirt at all, it is one of a crowd.
    if (partial.end - partial.first == 3) continue;
    partials_.push_back(partial);
    bin = partial.end - 1;
  }
}

void FilterSmoother::spread(ConstRows spectra, ConstRows filters, Rows bins) noexcept {
  spline_.spread(filters, bins);
  find_partials(spectra);
  for (int row = 0; row < filters.count; ++row) {
    float* out = bins[row];
    for (const auto& [peak, first, end] : partials_)
      std::fill(out + first, out + end,
                float{out[peak]});  // NOLINT(readability-redundant-casting): a copy
  }
}

}  // namespace earfield
