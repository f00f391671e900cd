#pragma once

#include "engine/dsp/rows.h"

namespace earfield {

/// The amplitude at `alpha` that is nearest, in the beta-divergence, to `first` at 0 and `second`
/// at 1 (Jinzai et al. 2023, eq. 6). Outside them it is that of the nearer one (eq. 8).
float virtual_amplitude(float first, float second, float alpha, float beta);

/// One frame of two microphones, taken as a single plane wave in each bin.
class MicrophonePair {
 public:
  /// What to do where the spacing exceeds half a wavelength, so that a phase has several readings.
  enum class Aliasing { unwrap, wrap };

  /// `greatest_step` is the phase difference in bin 1 of a wave along the pair's axis.
  MicrophonePair(int bins, double greatest_step, Aliasing aliasing, float forgetting);

  /// The frame must last until it has been synthesised.
  void analyse(ConstRows spectra) noexcept;

  /// Writes the complex row that a microphone would have at `alpha` of the way from the first to
  /// the second.
  void synthesise(float alpha, float beta, Rows spectrum) const noexcept;

  /// From 1 for a wave from beyond the first microphone to -1 from beyond the second.
  float lateral(int bin) const noexcept;

 private:
  void unwrap() noexcept;
  /// Gives a row that was made from one microphone the amplitudes between the two.
  void blend_amplitudes(int from, float alpha, float beta, Rows spectrum) const noexcept;

  int bins_;
  ConstRows spectra_;
  /// For each bin: its number, the second's phase less the first's, and their amplitudes' product.
  Floats numbers_;
  Floats differences_;
  Floats products_;
  float greatest_step_;
  /// The first bin whose phase is ambiguous, if it is to be unwrapped.
  int first_aliased_;
  float forgetting_;
  /// Running sums for the slope of the phase difference below that bin.
  double weighted_slope_ = 0;
  double weight_ = 0;
};

}  // namespace earfield
