#pragma once

#include <deque>

#include "engine/dsp/rows.h"
#include "engine/dsp/wait_free.h"

namespace earfield {

/// Sound on its way between the audio thread and a disk thread, in pieces of any length.
class FrameQueue {
 public:
  FrameQueue(int channels, int frames) {
    for (int c = 0; c < channels; ++c) rings_.emplace_back(frames);
  }

  // Channels are written and read in order, so the last has the fewest frames and the least room.
  int frames() const { return static_cast<int>(rings_.back().size()); }
  int room() const { return static_cast<int>(rings_.back().room()); }

  /// The first `count` frames of `rows`: all of them or none.
  bool push(ConstRows rows, int count) noexcept {
    if (count > room()) return false;
    for (int c = 0; c < rows.count; ++c) rings_[c].push(rows.row(c).first(count));
    return true;
  }

  bool pop(Rows rows, int count) noexcept {
    if (count > frames()) return false;
    for (int c = 0; c < rows.count; ++c) rings_[c].pop(rows.row(c).first(count));
    return true;
  }

  /// While only one thread uses it.
  void clear() noexcept { std::ranges::for_each(rings_, &Ring<float>::clear); }

 private:
  std::deque<Ring<float>> rings_;
};

}  // namespace earfield
