// How an HrirSet is made from measurements.

#include <numeric>
#include <span>

#include "engine/dsp/fractional_delay.h"
#include "engine/dsp/resample.h"
#include "hrtf/hrir_set.h"
#include "hrtf/onsets.h"

namespace earfield {
namespace {

/// Samples kept before an onset for the ringing of resampling and of fractional delay.
constexpr int kLeadIn = 24;

int round_up(double value) { return static_cast<int>(std::ceil(value)); }

/// The axes that have no measurement near them. With these added, the triangles close round the
/// head, even for a single ring.
std::vector<Vec3> find_gaps(const std::vector<Vec3>& measured) {
  std::vector<Vec3> gaps{kFront, kLeft, kUp, -1 * kFront, -1 * kLeft, -1 * kUp};
  const double near = std::cos(radians(32));
  std::erase_if(gaps, [&](Vec3 axis) {
    return std::ranges::any_of(measured,
                               [&](Vec3 direction) { return dot(axis, direction) > near; });
  });
  return gaps;
}

}  // namespace

HrirSet::HrirSet(const MeasuredHrirs& measured, double rate, Latency latency)
    : rate_(rate),
      measured_(static_cast<int>(measured.directions.size())),
      latency_(latency == Latency::common ? kLeadIn : 0) {
  std::vector<Vec3> corners = measured.directions;
  const std::vector<Vec3> gaps = find_gaps(corners);
  corners.insert(corners.end(), gaps.begin(), gaps.end());
  mesh_ = SphereMesh(corners);
  align(measured, static_cast<int>(gaps.size()));
  for (int gap = 0; gap < std::ssize(gaps); ++gap)
    fill_gap(measured_ + gap, gaps[gap], measured.directions);
}

void HrirSet::align(const MeasuredHrirs& measured, int spare_directions) {
  const ConstRows responses = measured.responses.rows();
  const double ratio = rate_ / measured.rate;
  std::vector<double> onsets = agreeing_onsets(measured, mesh_);
  std::vector<double> arrivals(responses.count);
  for (int row = 0; row < responses.count; ++row) {
    arrivals[row] = (onsets[row] + measured.delays[row]) * ratio;
    onsets[row] *= ratio;
  }
  const auto [earliest, latest] = std::ranges::minmax(onsets);
  const int lead = round_up(latest) + kLeadIn;
  const int width = padded(lead + round_up(responses.width * ratio - earliest) + kSincReach);
  latency_ = std::max(latency_, round_up(kLeadIn - std::ranges::min(arrivals)));
  taps_ = latency_ + round_up((responses.width + std::ranges::max(measured.delays)) * ratio);

  // All the responses go through the resampler as one signal, with silence between them.
  const int gap = round_up((width + 2 * kSincReach) / ratio) - responses.width;
  const std::size_t period = responses.width + gap;
  Floats chain(gap + period * responses.count);
  for (int row = 0; row < responses.count; ++row)
    std::copy_n(responses[row], responses.width, &chain[gap + row * period]);
  chain = resample(chain, measured.rate, rate_);

  aligned_ = RowBuffer(responses.count + 2 * spare_directions, width);
  shifts_.resize(aligned_.count());
  for (int row = 0; row < responses.count; ++row) {
    const double start = static_cast<double>(gap + row * period) * ratio + onsets[row] - lead;
    // A filter with more taps in a second needs smaller ones for the same gain.
    add_delayed(&chain[static_cast<std::size_t>(start)], {std::floor(start) - start, 1 / ratio},
                aligned_[row], width);
    shifts_[row] = latency_ + arrivals[row] - lead;
  }
  set_margin();
}

// The stand-in is a mean of the nearest measurements, where nearness counts left and right above
// all: interaural cues depend on little else. Over a horizontal ring it is front and back.
void HrirSet::fill_gap(int index, Vec3 direction, const std::vector<Vec3>& measured) {
  std::vector<double> weights;
  for (const Vec3 other : measured) {
    const Vec3 apart = other - direction;
    weights.push_back(dot(apart, apart) + 15 * apart.y * apart.y);
  }
  const double nearest = std::ranges::min(weights);
  for (double& weight : weights) weight = std::exp((nearest - weight) / 0.1);
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (int row = 0; row < 2 * std::ssize(measured); ++row) {
    const double weight = weights[row / 2] / sum;
    if (weight < 1e-9) continue;
    add_delayed(aligned_[row], {0, weight}, aligned_[2 * index + row % 2], aligned_.width());
    shifts_[2 * index + row % 2] += weight * shifts_[row];
  }
}

double HrirSet::frontal_onset() const {
  Scratch scratch = make_scratch();
  const ConstRows ears = response(kFront, 1, scratch);
  return (onset_of(ears.row(0)) + onset_of(ears.row(1))) / 2;
}

}  // namespace earfield
