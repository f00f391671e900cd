#pragma once

#include <span>

#include "engine/dsp/stft.h"

namespace earfield {

/// Follows each channel's DC offset in its spectra. An offset leaks into the low bins, where it
/// would pass for a fault, and filters that vary would turn it into a buzz.
class DcOffsets {
 public:
  DcOffsets(int channels, const Framing& framing, double rate);

  void follow(ConstRows spectra) noexcept;
  float of(int channel) const { return channels_[channel].mean; }
  /// The spectrum of a unit offset, which is real.
  const float* leakage() const { return leakage_.data(); }

  /// For a frame that has had `gains` applied.
  void remove(Rows spectra, std::span<const float> gains) const noexcept;

 private:
  struct Channel {
    float mean = 0;
    float variance = 0;
  };

  std::vector<Channel> channels_;
  /// The means are over the frames so far, up to a limit.
  float frames_ = 0;
  float most_frames_;
  Floats leakage_;
  /// What the lowest bins are weighted by to give a frame's offset.
  Floats weights_;
};

}  // namespace earfield
