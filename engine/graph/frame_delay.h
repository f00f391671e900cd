#pragma once

#include "engine/dsp/delay_line.h"
#include "engine/graph/setup.h"

namespace earfield {

/// Delays any stream by whole samples, which for spectra must make whole hops.
class FrameDelay {
 public:
  FrameDelay() = default;
  FrameDelay(const Stream& stream, int samples, const Environment& environment)
      // Frames of bins follow each other in the line as blocks of samples do.
      : lag_(stream.domain == Domain::time
                 ? samples
                 : samples / stream.framing.hop * environment.width(stream)),
        line_(lag_ == 0 ? 0 : stream.size() * stream.rows_per_channel(), lag_,
              environment.width(stream)) {}

  /// `frame` must stay valid for as long as `row` is used.
  void push(ConstRows frame) noexcept {
    newest_ = frame;
    if (lag_ > 0) line_.push(frame);
  }
  const float* row(int index) const { return lag_ > 0 ? line_.now(index) - lag_ : newest_[index]; }

 private:
  int lag_ = 0;
  DelayLine line_;
  ConstRows newest_;
};

}  // namespace earfield
