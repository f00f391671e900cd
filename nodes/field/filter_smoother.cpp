#include "nodes/field/filter_smoother.h"

#include <Eigen/Core>

#include "faust/kernels.h"

namespace earfield {
namespace {

/// A peak is steady if its power changes by less than this share from one frame to the next.
constexpr float kSteady = 0.03F;
/// Over the leakage that a peak can have.
constexpr float kSkirtMargin = 6;

double middle_of(const Bands& bands, int band) { return bands.hertz(band) / bands.bin_hertz(); }

/// The weight of every band at a bin between the middles of `band` and the next: a cubic Hermite
/// segment, whose slopes are central differences.
std::vector<double> spline_weights(const Bands& bands, int band, int bin) {
  std::vector<double> weights(bands.count());
  if (band < 0 || band + 1 == bands.count()) {
    weights[std::max(band, 0)] = 1;
    return weights;
  }
  const double span = middle_of(bands, band + 1) - middle_of(bands, band);
  const double t = (bin - middle_of(bands, band)) / span;
  const auto add_slope = [&](int at, double basis) {
    const int below = std::max(at - 1, 0);
    const int above = std::min(at + 1, bands.count() - 1);
    const double weight = basis * span / (middle_of(bands, above) - middle_of(bands, below));
    weights[above] += weight;
    weights[below] -= weight;
  };
  weights[band + 1] = t * t * (3 - 2 * t);
  weights[band] = 1 - weights[band + 1];
  add_slope(band, t * (1 - t) * (1 - t));
  add_slope(band + 1, t * t * (t - 1));
  return weights;
}

}  // namespace

FilterSmoother::FilterSmoother(const Bands& bands)
    : bins_(bands.bins()), power_(padded(bins_)), last_power_(power_) {
  partials_.reserve(bins_);
  while (singles_ < bands.count() && bands.bins_in(singles_) == 1) ++singles_;
  int band = -1;
  for (int bin = singles_; bin < bins_; ++bin) {
    while (band + 1 < bands.count() && middle_of(bands, band + 1) <= bin) ++band;
    const int first_band = std::clamp(band - 1, 0, bands.count() - kTaps);
    if (runs_.empty() || runs_.back().first_band != first_band || bin - runs_.back().bin == kRun)
      runs_.push_back({bin, first_band, {}});
    const std::vector<double> weights = spline_weights(bands, band, bin);
    for (int tap = 0; tap < kTaps; ++tap)
      runs_.back().weights[tap][bin - runs_.back().bin] =
          static_cast<float>(weights[first_band + tap]);
  }
}

bool FilterSmoother::is_steady_peak(int bin) const noexcept {
  // In the lowest bins a partial beats with the leakage of its own negative frequency.
  const float beating = 0.5F / static_cast<float>(bin) / static_cast<float>(bin);
  float change = 0;
  for (int near = bin - 1; near <= bin + 1; ++near)
    change += std::abs(power_[near] - last_power_[near]);
  return change < (kSteady + beating) * power_[bin] && power_[bin] > power_[bin - 1] &&
         power_[bin] >= power_[bin + 1];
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
  partials_.clear();
  for (int bin = 1; bin + 1 < bins_; ++bin) {
    if (!is_steady_peak(bin)) continue;
    const Partial partial{bin, skirt_end(bin, -1, 0), skirt_end(bin, 1, bins_ - 1) + 1};
    // With no skirt at all, it is one of a crowd.
    if (partial.end - partial.first == 3) continue;
    partials_.push_back(partial);
    bin = partial.end - 1;
  }
}

void FilterSmoother::spread(ConstRows spectra, ConstRows filters, Rows bins) noexcept {
  using Strip = Eigen::Array<float, kRun, 1>;
  find_partials(spectra);
  for (int row = 0; row < filters.count; ++row) {
    float* out = bins[row];
    std::copy_n(filters[row], singles_, out);
    // A short run spills zeros into the next, or into the row's padding.
    for (const Run& run : runs_) {
      const auto term = [&](int tap) {
        return filters[row][run.first_band + tap] * Strip::Map(run.weights[tap].data());
      };
      Strip::Map(out + run.bin) = term(0) + term(1) + term(2) + term(3);
    }
    for (const auto& [peak, first, end] : partials_)
      std::fill(out + first, out + end,
                float{out[peak]});  // NOLINT(readability-redundant-casting): a copy
  }
}

}  // namespace earfield
