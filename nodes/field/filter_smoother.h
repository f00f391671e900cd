#pragma once

#include "engine/dsp/bands.h"

namespace earfield {

/// Turns filters that are designed band by band into filters for every bin.
///
/// A step between two bins makes a filter long in time. It spreads a click over the frame, as
/// pre-echo, and gives a held note sidebands at the frame rate. So the bands are interpolated, by a
/// Catmull-Rom spline, since a straight line loses level where the head's delay turns the phase.
/// The bins that hold only a steady partial's leakage are locked to the filter at its peak.
class FilterSmoother {
 public:
  explicit FilterSmoother(const Bands& bands);

  /// `filters` has a real row of bands for each row of `bins`, which will be applied to `spectra`.
  void spread(ConstRows spectra, ConstRows filters, Rows bins) noexcept;

 private:
  static constexpr int kTaps = 4;
  static constexpr int kRun = 8;

  /// Up to kRun bins that lie between the same two bands.
  struct Run {
    int bin;
    int first_band;
    std::array<std::array<float, kRun>, kTaps> weights;
  };

  /// A steady peak, and the bins round it from `first` up to `end`.
  struct Partial {
    int peak;
    int first;
    int end;
  };

  void find_partials(ConstRows spectra) noexcept;
  bool is_steady_peak(int bin) const noexcept;
  int skirt_end(int peak, int step, int limit) const noexcept;

  int bins_;
  /// The first bands, which are single bins.
  int singles_ = 0;
  std::vector<Run> runs_;
  Floats power_;
  Floats last_power_;
  std::vector<Partial> partials_;
};

}  // namespace earfield
