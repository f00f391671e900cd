#pragma once

#include "engine/dsp/rows.h"

namespace earfield {

/// The recent past of some channels, readable as plain arrays: a ring that is written twice over.
class DelayLine {
 public:
  DelayLine() = default;
  /// Keeps at least `history` samples before the newest block.
  DelayLine(int channels, int history, int block)
      : length_((history + block - 1) / block * block + block), rings_(channels, 2 * length_) {}

  void push(ConstRows block) noexcept {
    newest_ = (newest_ + block.width) % length_;
    for (int c = 0; c < block.count; ++c) {
      std::copy_n(block[c], block.width, rings_[c] + newest_);
      std::copy_n(block[c], block.width, rings_[c] + newest_ + length_);
    }
  }

  /// The newest block of a channel; its history lies at negative indices.
  const float* now(int channel) const { return rings_[channel] + newest_ + length_; }

 private:
  int length_ = 0;
  int newest_ = 0;
  RowBuffer rings_;
};

}  // namespace earfield
