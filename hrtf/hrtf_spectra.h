#pragma once

#include "engine/dsp/bands.h"
#include "hrtf/hrir_set.h"

namespace earfield {

/// A head's responses in bands of frequency, ready for any direction without a transform.
/// The delay that all directions have in common is taken out.
class HrtfSpectra {
 public:
  /// From `phase_hertz` to twice that, the differences in arrival time are faded out: they are not
  /// heard there, and without them neighbouring directions add up in phase.
  HrtfSpectra(const HrirSet& set, const Bands& bands, double phase_hertz);

  /// Adds complex rows for the left and right ears, for a unit vector in the head's axes.
  void add(Vec3 direction, float gain, Rows ears) const noexcept;

 private:
  SphereMesh mesh_;
  /// Four rows for each corner of the mesh.
  RowBuffer spectra_;
};

/// A complex row that gives back the common delay, less the set's latency. It is all ones where the
/// window is too short to hold that delay, which is not heard.
Floats common_delay(const HrirSet& set, int window);

}  // namespace earfield
