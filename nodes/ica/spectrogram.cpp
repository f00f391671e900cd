#include "nodes/ica/spectrogram.h"

namespace earfield {

Spectrogram::Spectrogram(int channels, int bins, int capacity)
    : channels_(channels), bins_(bins), bands_((bins + kBandWidth - 1) / kBandWidth) {
  reserve(capacity);
}

void Spectrogram::reserve(int capacity) {
  capacity_ = capacity;
  for (RowBuffer& band : bands_) {
    RowBuffer larger(channels_, 2 * kBandWidth * capacity);
    for (int c = 0; c < band.count(); ++c) std::copy_n(band[c], offset(frames_, 0), larger[c]);
    band = std::move(larger);
  }
}

void Spectrogram::set_frame(int frame, ConstRows spectra) {
  frames_ = std::max(frames_, frame + 1);
  for (int band = 0; band < bands(); ++band) {
    const int first = band * kBandWidth;
    const int count = std::min(kBandWidth, bins_ - first);
    for (int c = 0; c < channels_; ++c) {
      float* re = block(band, c) + offset(frame, 0);
      std::copy_n(spectra.re(c) + first, count, re);
      std::copy_n(spectra.im(c) + first, count, re + kBandWidth);
    }
  }
}

void Spectrogram::thin() {
  frames_ = (frames_ + 1) / 2;
  for (RowBuffer& band : bands_) {
    for (int c = 0; c < channels_; ++c) {
      for (int t = 1; t < frames_; ++t)
        std::copy_n(band[c] + offset(2 * t, 0), 2 * kBandWidth, band[c] + offset(t, 0));
    }
  }
}

FrameSampler::FrameSampler(int channels, int bins, int most_frames)
    : frames_(channels, bins, std::min(most_frames, 64)), most_frames_(most_frames / 2 * 2) {}

void FrameSampler::add(ConstRows spectra) {
  if (peak_of(spectra) == 0 || seen_++ % stride_ != 0) return;
  if (frames_.frames() == most_frames_) {
    frames_.thin();
    stride_ *= 2;
  }
  if (frames_.frames() == frames_.capacity())
    frames_.reserve(std::min(most_frames_, 2 * frames_.capacity()));
  frames_.set_frame(frames_.frames(), spectra);
}

}  // namespace earfield
