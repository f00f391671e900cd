#pragma once

#include <complex>
#include <vector>

#include "engine/dsp/rows.h"

namespace earfield {

/// Many frames of spectra, cut into bands of bins. A band is small enough to stay in the cache
/// while it is worked on, its bins lie along the vector unit, and threads take different bands.
class Spectrogram {
 public:
  static constexpr int kBandWidth = 64;

  Spectrogram() = default;
  /// Has room for `capacity` frames, and starts with none.
  Spectrogram(int channels, int bins, int capacity);

  int channels() const { return channels_; }
  int bins() const { return bins_; }
  int bands() const { return static_cast<int>(bands_.size()); }
  int frames() const { return frames_; }
  int capacity() const { return capacity_; }

  /// Writes a frame of complex rows, and counts all frames up to it.
  void set_frame(int frame, ConstRows spectra);
  void set_frames(int count) { frames_ = count; }
  /// Keeps the even frames.
  void thin();
  /// Keeps the frames, with room for `capacity`.
  void reserve(int capacity);

  /// A complex row of kBandWidth for each frame.
  float* block(int band, int channel) { return bands_[band][channel]; }
  const float* block(int band, int channel) const { return bands_[band][channel]; }

  std::complex<float> at(int channel, int frame, int bin) const {
    const float* re = block(bin / kBandWidth, channel) + offset(frame, bin);
    return {re[0], re[kBandWidth]};
  }
  void set(int channel, int frame, int bin, std::complex<float> value) {
    float* re = block(bin / kBandWidth, channel) + offset(frame, bin);
    re[0] = value.real();
    re[kBandWidth] = value.imag();
  }

 private:
  static int offset(int frame, int bin) { return 2 * kBandWidth * frame + bin % kBandWidth; }

  int channels_ = 0;
  int bins_ = 0;
  int capacity_ = 0;
  int frames_ = 0;
  std::vector<RowBuffer> bands_;
};

/// Keeps an even sample of however many frames it is given, in bounded memory.
class FrameSampler {
 public:
  FrameSampler(int channels, int bins, int most_frames);
  /// Silent frames are left out.
  void add(ConstRows spectra);
  const Spectrogram& frames() const& { return frames_; }
  Spectrogram frames() && { return std::move(frames_); }

 private:
  Spectrogram frames_;
  int most_frames_;
  std::int64_t seen_ = 0;
  std::int64_t stride_ = 1;
};

}  // namespace earfield
