#pragma once

#include <cstdint>
#include <vector>

#include "engine/dsp/fft.h"
#include "engine/dsp/workers.h"

namespace earfield {

enum class WindowShape { sqrt_hann, hann };

/// How samples are cut into frames. A frame ends at every multiple of the hop.
struct Framing {
  int window = 0;
  int hop = 0;
  WindowShape shape = WindowShape::sqrt_hann;

  int bins() const { return window / 2 + 1; }
  bool operator==(const Framing&) const = default;
};

/// When frames fall due, for samples that arrive `tick` at a time. The hop is at least a tick.
struct FrameClock {
  int hop;
  int tick;

  /// Samples between the last frame's end and the end of tick `index`.
  int since_frame(std::int64_t index) const { return static_cast<int>((index + 1) * tick % hop); }
  bool due(std::int64_t index) const { return since_frame(index) < tick; }
  std::int64_t frame(std::int64_t index) const { return (index + 1) * tick / hop; }
};

/// Samples to spectra. The transform is unscaled.
class Analysis {
 public:
  /// The signal is first delayed by `delay` samples.
  Analysis(int channels, Framing framing, int tick, int delay, int lanes);

  /// Takes tick `index`, and writes `spectra` if a frame is due.
  void process(std::int64_t index, ConstRows samples, Rows spectra, Workers& workers) noexcept;

 private:
  FrameClock clock_;
  Floats window_;
  int kept_;
  int filled_;
  RowBuffer history_;
  std::vector<RealFft> ffts_;
};

/// Spectra to samples, by weighted overlap-add. It inverts Analysis exactly, for any hop up to
/// half the window.
class Synthesis {
 public:
  Synthesis(int channels, Framing framing, int tick, int lanes);

  /// Samples by which the output lags the input of an Analysis.
  int latency() const { return latency_; }

  /// Reads `spectra` if a frame is due, and writes tick `index`.
  void process(std::int64_t index, ConstRows spectra, Rows samples, Workers& workers) noexcept;

 private:
  FrameClock clock_;
  Floats window_;
  int latency_;
  int read_ = 0;
  RowBuffer sums_;
  std::vector<RealFft> ffts_;
};

}  // namespace earfield
