#pragma once

#include <vector>

#include "engine/dsp/rows.h"

namespace earfield {

/// Tells an array's microphones from the other channels of its recording: unused inputs, and a
/// recorder's mix tracks, which are sums of the microphones with positive gains.
class ExtraChannelFinder {
 public:
  static constexpr int kMostChannels = 72;

  explicit ExtraChannelFinder(int channels) : last_(channels), products_(channels * channels) {}

  /// Returns whether it wants more.
  bool add(ConstRows block);
  /// The channels of `count` microphones, in order; none unless exactly one choice explains the
  /// rest.
  std::vector<int> microphones(int count) const;

 private:
  double product(int a, int b) const { return products_[a * last_.size() + b]; }
  bool are_mixes(const std::vector<int>& extras, const std::vector<int>& microphones) const;

  std::vector<float> last_;
  /// The covariance of the changes from sample to sample. In the bass, any microphone of a compact
  /// array is close to a mix of its neighbours.
  std::vector<double> products_;
  int frames_ = 0;
};

}  // namespace earfield
