#pragma once

#include <vector>

#include "engine/dsp/bands.h"

namespace earfield {

/// Interpolates from the middles of bands to every bin, by a Catmull-Rom spline: a straight line
/// loses level where a delay turns a filter's phase.
class BandSpline {
 public:
  explicit BandSpline(const Bands& bands);

  /// `bands` has a real row for each row of `bins`.
  void spread(ConstRows bands, Rows bins) const noexcept;

 private:
  /// A strip of bins, as a sum over neighbouring bands.
  struct Run {
    int first_band;
    /// A strip for each of those bands.
    RowBuffer weights;
  };

  /// The first bands, in whole strips, that are single bins; and the strips after those.
  int singles_ = 0;
  std::vector<Run> runs_;
};

}  // namespace earfield
