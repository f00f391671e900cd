#pragma once

#include "nodes/field/band_spline.h"

namespace earfield {

/// Turns filters that are designed band by band into filters for every bin.
///
/// A step between two bins makes a filter long in time. It spreads a click over the frame, as
/// pre-echo, and gives a held note sidebands at the frame rate. So the bands are interpolated.
/// The bins that hold only a steady partial's leakage are locked to the filter at its peak.
class FilterSmoother {
 public:
  explicit FilterSmoother(const Bands& bands);

  /// `filters` has a real row of bands for each row of `bins`, which will be applied to `spectra`.
  void spread(ConstRows spectra, ConstRows filters, Rows bins) noexcept;

 private:
  /// A steady peak, and the bins round it from `first` up to `end`.
  struct Partial {
    int peak;
    int first;
    int end;
  };

  void find_partials(ConstRows spectra) noexcept;
  int skirt_end(int peak, int step, int limit) const noexcept;

  int bins_;
  BandSpline spline_;
  Floats power_;
  Floats last_power_;
  /// For each bin: the share of its power by which it and its neighbours may change, and by how
  /// much they stayed within that.
  Floats tolerances_;
  Floats steadiness_;
  std::vector<Partial> partials_;
};

}  // namespace earfield
