#pragma once

#include "engine/dsp/rows.h"

namespace earfield {

/// Holds a band's map while its sound is spatially steady. The estimate would go on wandering with
/// the noise in other bands, and a held note would warble.
class MapHold {
 public:
  /// For covariances that are packed in `entries` rows, and maps of `atoms` rows.
  MapHold(int entries, int atoms, int width, double frames_per_second);

  /// Takes the packed covariance of a frame, at unit power.
  void observe(ConstRows covariance) noexcept;
  /// One row of the map, from that of the frame's own estimate.
  const float* follow(int atom, const float* estimate) noexcept;

 private:
  float covariance_step_;
  float slowing_;
  float least_step_;
  RowBuffer usual_;
  Floats change_;
  /// The share of the way that each band's map goes in this frame.
  Floats steps_;
  RowBuffer held_;
};

}  // namespace earfield
