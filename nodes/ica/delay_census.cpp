#include "nodes/ica/delay_census.h"

#include <complex>

#include "engine/dsp/row_algebra.h"
#include "engine/text/units.h"

namespace earfield {
namespace {

constexpr int kMostListenedTo = 8;
constexpr double kShortSeconds = 0.032;
constexpr double kLowestOnsetHertz = 300;
constexpr double kHighestOnsetHertz = 7500;
constexpr double kLagsPerSecond = 256000;

/// An onset is so many times the power of two frames before, and of the noise floor.
constexpr float kOnsetRise = 2;
constexpr float kOverFloor = 8;
constexpr double kFloorRiseDecibels = 6;
/// A frame is clear if this share of its bins have an onset, and GCC-PHAT peaks at this.
constexpr double kLeastOnsetShare = 0.12;
constexpr double kLeastPeak = 0.6;

constexpr std::size_t kFewestOnsets = 15;
constexpr std::size_t kMostOnsets = 2000;
/// In RMS microseconds: one source's onsets lie this near each other, and two sources this far
/// apart, or by a share of the delays themselves.
constexpr double kSameSource = 12;
constexpr double kOtherSource = 40;
constexpr double kOtherSourceShare = 0.35;
constexpr double kLeastShareOfOnsets = 0.025;

using Delays = std::vector<float>;

double rms_apart(const Delays& a, const Delays& b) {
  double sum = 0;
  for (std::size_t pair = 0; pair < a.size(); ++pair) sum += std::pow(a[pair] - b[pair], 2);
  return std::sqrt(sum / static_cast<double>(a.size()));
}

/// The densest places among `onsets`, in turn. What lies near one is its echo, or a mixture.
int count_modes(const std::vector<Delays>& onsets) {
  std::vector<std::pair<std::ptrdiff_t, const Delays*>> supports;
  supports.reserve(onsets.size());
  for (const Delays& onset : onsets)
    supports.emplace_back(
        std::ranges::count_if(
            onsets, [&](const Delays& other) { return rms_apart(onset, other) < kSameSource; }),
        &onset);
  std::ranges::stable_sort(supports, std::greater(), [](const auto& entry) { return entry.first; });
  const Delays none(onsets[0].size());
  std::vector<const Delays*> modes;
  double size = 0;
  for (const auto& entry : supports) {
    if (static_cast<double>(entry.first) <
        std::max(3.0, kLeastShareOfOnsets * static_cast<double>(onsets.size())))
      break;
    const auto explains = [&](const Delays* mode) {
      return rms_apart(*mode, *entry.second) < std::max(kOtherSource, kOtherSourceShare * size);
    };
    if (std::ranges::any_of(modes, explains)) continue;
    modes.push_back(entry.second);
    size = std::max(size, rms_apart(*entry.second, none));
  }
  return size < kSameSource ? 0 : static_cast<int>(modes.size());
}

std::vector<int> spread_among(int microphones) {
  std::vector<int> chosen(std::min(microphones, kMostListenedTo));
  for (int i = 0; i < std::ssize(chosen); ++i)
    chosen[i] = i * microphones / static_cast<int>(chosen.size());
  return chosen;
}

Framing short_framing(double rate) {
  const int window = nearest_fft_size(kShortSeconds * rate);
  return {window, window / 2, WindowShape::hann};
}

}  // namespace

DelayCensus::DelayCensus(int microphones, Framing framing, double rate)
    : chosen_(spread_among(microphones)),
      short_(short_framing(rate)),
      rate_(rate),
      synthesis_(static_cast<int>(chosen_.size()), framing, framing.hop, 1),
      analysis_(static_cast<int>(chosen_.size()), short_, short_.hop, 0, 1),
      long_spectra_(2 * static_cast<int>(chosen_.size()), padded(framing.bins())),
      long_hop_(static_cast<int>(chosen_.size()), framing.hop),
      short_hop_(long_hop_.count(), short_.hop),
      spectra_(long_spectra_.count(), padded(short_.bins())),
      earlier_(2, short_.bins()),
      floor_(short_.bins()),
      correlator_(nearest_fft_size(kLagsPerSecond * short_.window / rate)) {
  // Each with the next, and with the one opposite.
  const int count = long_hop_.count();
  for (int b = 1; b < count; ++b) {
    for (int a = 0; a < b; ++a) {
      if (std::ranges::count(std::array{1, count - 1, count / 2}, b - a) > 0)
        pairs_.emplace_back(a, b);
    }
  }
}

void DelayCensus::add(ConstRows spectra) {
  for (int c = 0; c < long_hop_.count(); ++c)
    copy(complex_row(spectra, chosen_[c]), complex_row(long_spectra_.rows(), c));
  synthesis_.process(long_frames_++, long_spectra_.rows(), long_hop_.rows(), Workers::none());
  for (int done = 0; done < long_hop_.width();) {
    const int count = std::min(long_hop_.width() - done, short_.hop - filled_);
    for (int c = 0; c < long_hop_.count(); ++c)
      std::copy_n(long_hop_[c] + done, count, short_hop_[c] + filled_);
    done += count;
    filled_ = (filled_ + count) % short_.hop;
    if (filled_ == 0) add_short_frame();
  }
}

double DelayCensus::keep_onsets() {
  const double bin_hertz = rate_ / short_.window;
  const int bins = std::min(short_.bins(), static_cast<int>(kHighestOnsetHertz / bin_hertz));
  const auto rise = static_cast<float>(power_of(kFloorRiseDecibels * short_.hop / rate_));
  const Rows x = spectra_.rows();
  float* two_before = earlier_[static_cast<int>(short_frames_ % 2)];
  const float* one_before = earlier_[static_cast<int>(1 - short_frames_ % 2)];
  int onsets = 0;
  for (int bin = 0; bin < short_.bins(); ++bin) {
    float power = 0;
    for (int row = 0; row < x.count; ++row) power += x[row][bin] * x[row][bin];
    const bool onset = bin < bins && bin * bin_hertz > kLowestOnsetHertz &&
                       power > kOnsetRise * two_before[bin] && power > kOverFloor * floor_[bin];
    const float smooth = (power + one_before[bin] + two_before[bin]) / 3;
    floor_[bin] = std::clamp(rise * floor_[bin], 1e-4F * smooth, smooth);
    two_before[bin] = power;
    onsets += onset ? 1 : 0;
    for (int c = 0; c < x.count / 2; ++c) {
      const float gain = onset ? 1 / (std::hypot(x.re(c)[bin], x.im(c)[bin]) + 1e-30F) : 0;
      x.re(c)[bin] *= gain;
      x.im(c)[bin] *= gain;
    }
  }
  return 1.0 * onsets / bins;
}

void DelayCensus::add_short_frame() {
  analysis_.process(short_frames_++, short_hop_.rows(), spectra_.rows(), Workers::none());
  if (keep_onsets() < kLeastOnsetShare) return;
  const ConstRows x = spectra_.rows();
  const int bins = std::min(short_.bins(), correlator_.size() / 2);
  Delays delays;
  double peaks = 0;
  double ideal = 0;
  Floats cross(2 * correlator_.width());
  for (const auto& [a, b] : pairs_) {
    double magnitudes = 0;
    for (int bin = 0; bin < bins; ++bin) {
      const std::complex<float> product =
          std::complex(x.re(a)[bin], x.im(a)[bin]) * std::complex(x.re(b)[bin], -x.im(b)[bin]);
      cross[bin] = product.real();
      cross[correlator_.width() + bin] = product.imag();
      magnitudes += std::norm(product);
    }
    correlator_.inverse(cross.data());
    const float* lags = correlator_.samples();
    const float* peak = std::max_element(lags, lags + correlator_.size());
    peaks += *peak;
    ideal += 2 * magnitudes;
    delays.push_back(static_cast<float>(
        1e6 * short_.window / rate_ *
        std::remainder(static_cast<double>(peak - lags) / correlator_.size(), 1)));
  }
  if (peaks > kLeastPeak * ideal) delays_.push_back(std::move(delays));
}

std::optional<int> DelayCensus::count() const {
  if (delays_.size() < kFewestOnsets) return {};
  std::vector<Delays> sample;
  for (std::size_t i = 0; i < delays_.size(); i += 1 + delays_.size() / kMostOnsets)
    sample.push_back(delays_[i]);
  const int modes = count_modes(sample);
  return modes > 0 ? std::optional(modes) : std::nullopt;
}

}  // namespace earfield
