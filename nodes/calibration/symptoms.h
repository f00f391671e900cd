#pragma once

#include "engine/dsp/stft.h"
#include "engine/space/mic_array.h"
#include "nodes/calibration/dc_offsets.h"
#include "nodes/calibration/fault.h"
#include "nodes/calibration/neighbours.h"

namespace earfield {

/// Compares each microphone with its neighbours in one frame, by what no sound field can do: make
/// it far quieter or louder than their directivities allow, or unlike them in the bass.
class Symptoms {
 public:
  Symptoms(const MicArray& array, const Framing& framing, double rate);

  /// `gains` are the signed corrections that are in force.
  void examine(ConstRows spectra, std::span<const float> gains) noexcept;
  /// For a sound that starts again.
  void forget();

  // Of the last frame.

  /// `low` and `high` mean that the bass is off its level, with the correction in force.
  Fault of(int microphone) const { return microphones_[microphone].symptom; }
  /// The bass power, uncorrected, where it tells of the microphone's gain; else 0.
  const Floats& telling_bass() const { return telling_bass_; }

  const DcOffsets& offsets() const { return offsets_; }

  /// The first bin above the bass band.
  int bass_end() const { return edges_[kBass + 1]; }
  /// The middle of the bass band, whose top is from 300 to 500 Hz by the array's spacing.
  double bass_hertz() const { return 0.6 * bass_top_hertz_; }

 private:
  /// Bands are the rumble, the bass, and a few of over an octave.
  static constexpr int kRumble = 0;
  static constexpr int kBass = 1;
  static constexpr int kMostBands = 8;
  using Levels = std::array<float, kMostBands>;

  /// A neighbour whose bass is much like this microphone's in any field.
  struct Witness {
    int microphone;
    /// Smoothed, and uncorrected.
    float cross_power = 0;
  };

  struct Microphone {
    std::vector<int> neighbours;
    std::vector<Witness> witnesses;
    /// The most and the least, over its neighbours, that any direction can make its power.
    Levels headroom{};
    float footroom = 1;
    float bass_footroom = 1;

    /// Uncorrected: in this frame, smoothed, and the least of that lately.
    Levels power{};
    Levels smoothed{};
    Levels floor{};
    float total = 0;
    /// The median magnitude of its coherence with its witnesses, and whether most have the other
    /// sign.
    float likeness = 0;
    bool opposed = false;
    Fault symptom = Fault::none;
  };

  int bands() const { return static_cast<int>(edges_.size()) - 1; }
  /// The first frames are averaged evenly.
  float smoothing() const { return std::min(smoothing_, static_cast<float>(1 - 1 / frames_)); }
  void choose_witnesses(const MicArray& array);
  void allow_for_directivity(const MicArray& array, double bin_hertz);
  void allow_for_spacing(const MicArray& array);
  void measure(ConstRows spectra) noexcept;
  void measure_steadiness(ConstRows spectra) noexcept;
  void correlate(std::span<const float> gains) noexcept;
  void find_quietest(std::span<const float> gains) noexcept;
  bool is_dead(int m, std::span<const float> gains) const noexcept;
  bool is_loud(int m, std::span<const float> gains, Levels Microphone::*levels, int band,
               float ratio) const noexcept;
  bool clicks(int m, std::span<const float> gains) const noexcept;
  int loud_bands(int m, std::span<const float> gains, Levels Microphone::*levels, int first,
                 int end, float ratio) const noexcept;
  Fault noise_in(int m, std::span<const float> gains) const noexcept;
  Fault judge_bass(int m, std::span<const float> gains) noexcept;

  std::vector<Microphone> microphones_;
  /// The least corrected levels of any, which spare most comparisons.
  Microphone quietest_;
  double bass_top_hertz_ = 0;
  std::vector<int> edges_;
  int timecode_band_ = kBass;
  float smoothing_;
  float floor_rise_;
  DcOffsets offsets_;
  /// Those before the first that is full of sound.
  double partial_frames_;
  /// Counted from there.
  double frames_ = 0;
  /// A complex row for each microphone, less its offset.
  RowBuffer bass_;
  /// One microphone's power spectrum, in this frame and in the last.
  RowBuffer recent_;
  bool steady_ = false;
  Floats telling_bass_;
};

}  // namespace earfield
