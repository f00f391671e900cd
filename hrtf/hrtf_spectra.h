#pragma once

#include "engine/dsp/bands.h"
#include "faust/strips.h"
#include "hrtf/hrir_set.h"

namespace earfield {

/// A head's responses in bands of frequency, ready for any direction without a transform.
/// The delay that all directions have in common is taken out.
class HrtfSpectra {
 public:
  /// From `phase_hertz` to twice that, the differences in arrival time are faded out: they are not
  /// heard there, and without them neighbouring directions add up in phase.
  HrtfSpectra(const HrirSet& set, const Bands& bands, double phase_hertz);

  void foresee(SphereMesh::Hint hint) const noexcept { mesh_.foresee(hint); }
  /// Sets a blend's corners and weights, for a unit vector in the head's axes.
  void aim(Vec3 direction, float gain, SphereMesh::Hint& hint, Blend& blend) const noexcept;
  /// StripKernels::blend_pairs, with the left and right ears in one strip of bands as its pairs.
  void add(int strip, std::span<const Blend> blends, const float* powers, const float* gains,
           float* sums, float* covariance) const noexcept {
    strip_kernels().blend_pairs(spectra_[strip], blends.data(), static_cast<int>(blends.size()),
                                powers, gains, sums, covariance);
  }

 private:
  SphereMesh mesh_;
  /// A row for each strip of bands, with two complex strips for each corner of the mesh.
  RowBuffer spectra_;
};

/// A complex row that gives back the common delay, less the set's latency. It is all ones where the
/// window is too short to hold that delay, which is not heard.
Floats common_delay(const HrirSet& set, int window);
/// Multiplies each channel of some spectra by that row.
void restore_delay(const Floats& delay, ConstRows spectra, Rows out) noexcept;

}  // namespace earfield
