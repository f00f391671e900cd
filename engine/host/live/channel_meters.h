#pragma once

#include <atomic>
#include <vector>

#include "engine/dsp/fade.h"

namespace earfield {

/// A peak meter and a clip light for each channel. The audio thread writes, and any other reads.
class ChannelMeters {
 public:
  ChannelMeters(int channels, int rate) : rate_(rate), channels_(channels) {}

  void add(ConstRows rows) noexcept {
    const float kept = forgetting_factor(kReleaseSeconds * rate_ / rows.width);
    for (int c = 0; c < rows.count; ++c) {
      Meter& meter = channels_[c];
      const float peak = peak_of(rows.slice(c, 1));
      // What is not finite counts as a clip too.
      if (!(peak < kFullScale)) ++meter.clips;
      const float held = meter.peak > kFloor ? kept * meter.peak : 0;
      meter.peak.store(std::max(peak < kCeiling ? peak : kCeiling, held),
                       std::memory_order_relaxed);
    }
  }

  int size() const { return static_cast<int>(channels_.size()); }
  /// In dB of full scale, down to -120.
  static double decibels_of(float amplitude) {
    return 20 * std::log10(std::max(amplitude, kFloor));
  }
  double decibels(int channel) const { return decibels_of(channels_[channel].peak); }
  /// The periods in which it has reached full scale.
  std::int64_t clips(int channel) const { return channels_[channel].clips; }
  /// Whether it has since the last `reset`.
  bool clipped(int channel) const { return clips(channel) > channels_[channel].forgiven; }
  void reset() {
    for (Meter& meter : channels_) meter.forgiven = meter.clips.load();
  }

 private:
  /// A fall of 20 dB in about 0.9 s.
  static constexpr double kReleaseSeconds = 0.4;
  /// Converters of 16 bits stop one step short of 1, and some stop a little sooner.
  static constexpr float kFullScale = 0.999F;
  static constexpr float kFloor = 1e-6F;
  static constexpr float kCeiling = 10;

  struct Meter {
    std::atomic<float> peak = 0;
    std::atomic<std::int64_t> clips = 0;
    std::atomic<std::int64_t> forgiven = 0;
  };

  double rate_;
  std::vector<Meter> channels_;
};

}  // namespace earfield
