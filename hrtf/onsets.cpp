#include "hrtf/onsets.h"

#include <algorithm>
#include <array>

#include "engine/dsp/fractional_delay.h"
#include "faust/kernels.h"

namespace earfield {

namespace {

constexpr double kComparedSeconds = 0.002;
constexpr double kMostLagSeconds = 0.0005;
constexpr int kSweeps = 30;
/// The pull of each onset towards where the threshold put it, beside 1 for a like neighbour.
constexpr double kAnchor = 0.12;

struct Link {
  int other;
  /// How much later than the other's this onset should be.
  double lag;
  double weight;
};

/// The start of each response at unit energy, with `reach` samples more on either side.
RowBuffer beginnings(ConstRows responses, const std::vector<double>& onsets, int length,
                     int reach) {
  RowBuffer parts(responses.count, length + 2 * reach + 16);
  for (int row = 0; row < responses.count; ++row) {
    const double energy = mean_square(responses.row(row)) * responses.width;
    add_response(responses.row(row),
                 {2 * reach - std::floor(onsets[row]), 1 / std::sqrt(energy + 1e-30)},
                 parts.row(row));
  }
  return parts;
}

}  // namespace

int peak_index(std::span<const float> response) {
  const float peak = peak_of({response.data(), 1, static_cast<int>(response.size())});
  const auto is_peak = [&](float x) { return !(std::abs(x) < peak); };
  return static_cast<int>(std::ranges::find_if(response, is_peak) - response.begin());
}

double onset_of(std::span<const float> response) {
  constexpr int kOversampling = 4;
  constexpr int kSpan = 32;
  constexpr float kThreshold = 0.3F;
  const auto magnitude = [](float x) { return std::abs(x); };
  const float peak = magnitude(response[peak_index(response)]);
  if (peak == 0) return 0;
  const auto coarse =
      std::ranges::find_if(response, [&](float x) { return magnitude(x) >= kThreshold * peak; });
  const int first = static_cast<int>(coarse - response.begin()) - kSpan / 4;

  std::array<float, kSpan + 2 * kSincReach + 1> near{};
  for (int n = 0; n < std::ssize(near); ++n) {
    const int source = first - kSincReach + n;
    if (source >= 0 && source < std::ssize(response)) near[n] = response[source];
  }
  std::array<float, kSpan * kOversampling> fine{};
  for (int phase = 0; phase < kOversampling; ++phase) {
    std::array<float, kSpan> part{};
    add_delayed(&near[kSincReach], {-static_cast<double>(phase) / kOversampling}, part.data(),
                kSpan);
    for (int n = 0; n < kSpan; ++n) fine[n * kOversampling + phase] = magnitude(part[n]);
  }
  const float level = kThreshold * std::max(peak, std::ranges::max(fine));
  const auto* above = std::ranges::find_if(fine, [&](float x) { return x >= level; });
  if (above == fine.begin() || above == fine.end())
    return static_cast<double>(coarse - response.begin());
  const double overshoot = (*above - level) / (*above - *(above - 1));
  return first + (static_cast<double>(above - fine.begin()) - overshoot) / kOversampling;
}

std::vector<double> agreeing_onsets(const MeasuredHrirs& measured, const SphereMesh& mesh) {
  const ConstRows responses = measured.responses.rows();
  std::vector<double> found(responses.count);
  for (int row = 0; row < responses.count; ++row) found[row] = onset_of(responses.row(row));

  const int reach = 2 + static_cast<int>(kMostLagSeconds * measured.rate);
  const int length = reach + static_cast<int>(kComparedSeconds * measured.rate);
  const RowBuffer parts = beginnings(responses, found, length, reach);
  std::vector<std::vector<Link>> links(responses.count);
  Floats likeness(padded(2 * reach + 1));
  for (const auto& [first, second] : mesh.edges()) {
    for (int a = 2 * first, b = 2 * second; std::max(a, b) < responses.count && a < 2 * first + 2;
         ++a, ++b) {
      std::ranges::fill(likeness, 0.0F);
      kernels().weighted_add(parts[a], 1, parts[b] + reach, length, likeness.data(),
                             static_cast<int>(likeness.size()));
      const float* peak = std::max_element(&likeness[1], &likeness[2 * reach]);
      const double bend = std::min(peak[-1] - 2.0 * peak[0] + peak[1], -1e-9);
      const double shift = static_cast<double>(peak - &likeness[reach]) +
                           std::clamp((peak[-1] - peak[1]) / (2 * bend), -0.5, 0.5);
      const double lag = std::floor(found[a]) - std::floor(found[b]) + shift;
      links[a].push_back({b, lag, *peak * *peak});
      links[b].push_back({a, -lag, *peak * *peak});
    }
  }

  std::vector<double> onsets = found;
  for (int step = 0; step < kSweeps * responses.count; ++step) {
    const int row = step % responses.count;
    double sum = kAnchor * found[row];
    double weights = kAnchor;
    for (const auto& [other, lag, weight] : links[row]) {
      sum += weight * (onsets[other] + lag);
      weights += weight;
    }
    onsets[row] = std::clamp(sum / weights, 0.0, responses.width - 1.0);
  }
  return onsets;
}

}  // namespace earfield
