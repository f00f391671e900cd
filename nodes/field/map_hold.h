#pragma once

#include "engine/dsp/rows.h"
#include "engine/dsp/strip_array.h"

namespace earfield {

/// Holds a band's map while its sound is spatially steady. The estimate would go on wandering with
/// the noise in other bands, and a held note would warble. It works on one strip of bands.
class MapHold {
 public:
  /// For covariances of `entries` strips, and maps of `atoms`.
  MapHold(int entries, int atoms, double frames_per_second);

  /// Takes the covariance at unit power, so many frames after the last.
  void observe(ConstRows covariance, int frames) noexcept;
  /// One atom's power, from the newest estimate of it.
  StripArray follow(int atom, const StripArray& estimate) noexcept {
    auto held = strip_at(held_[atom]);
    return held += steps_ * (estimate - held);
  }

 private:
  double frames_per_second_;
  RowBuffer usual_;
  /// The share of the way that each band's map goes in this estimate.
  StripArray steps_ = StripArray::Ones();
  RowBuffer held_;
};

}  // namespace earfield
