#pragma once

#include <span>

#include "engine/dsp/rows.h"
#include "engine/space/mic_array.h"

namespace earfield {

/// Blind gain calibration of one compact array, from the long-term power of its bass.
///
/// The levels d, in dB, are the gains' errors plus what the sound field does through the array's
/// size and directivity: d ~ N(0, s^2 I + S). S is the covariance of d over plausible fields, and
/// the spread s of the gains is inferred from d. The errors are then s^2 (s^2 I + S)^-1 d. So an
/// array that is matched is left alone, and one that is not is levelled.
class GainBalance {
 public:
  /// The corrections come in over so much sound.
  static constexpr double kSureSeconds = 0.4;

  /// `array` has the microphones to balance, whose bass lies round `hertz`. `members` are their
  /// places among all, as `add`, `hasten` and `write` count them.
  GainBalance(const MicArray& array, const std::vector<int>& members, double hertz,
              double frames_per_second);

  /// Takes a frame's bass power at every microphone of the array. Those at 0 are passed over.
  void add(std::span<const float> powers) noexcept;
  /// Lets go of part of a microphone's past, when its gain seems to have changed.
  void hasten(int microphone) noexcept;

  /// Writes the members' corrections, as amplitudes whose median is 1.
  void write(std::span<float> gains) const noexcept;
  /// Of sound that it has learnt from.
  double seconds() const { return frames_ / frames_per_second_; }

 private:
  struct Member {
    int microphone;
    /// Sums over frames of its power and of the array's, under the same weights.
    double own = 0;
    double all = 0;
    float gain = 1;
  };

  void describe_fields(const MicArray& array, double hertz);
  void to_decibels(std::span<float> powers) const noexcept;
  void estimate() noexcept;
  void shrink(std::span<float> modes) const noexcept;
  float median(std::span<const float> values) noexcept;

  std::vector<Member> members_;
  double frames_per_second_;
  double forgetting_;
  double frames_ = 0;
  double usual_power_ = 0;
  /// Added to every power, as a share of their mean: the depth of a null is not to be trusted.
  float null_floor_ = 0;
  /// The eigenvectors of S, as rows, and its eigenvalues.
  RowBuffer modes_;
  Floats field_variances_;
  Floats levels_;
  Floats scratch_;
};

}  // namespace earfield
