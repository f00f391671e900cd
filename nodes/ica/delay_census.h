#pragma once

#include <optional>

#include "engine/dsp/stft.h"

namespace earfield {

/// Counts sources by the time differences of arrival (TDOA) of their onsets, which come before
/// their echoes. So it works in a room, where a source fills several principal components, and it
/// needs no geometry.
class DelayCensus {
 public:
  /// `framing` is that of the frames that it will be given.
  DelayCensus(int microphones, Framing framing, double rate);

  /// Every frame, in order.
  void add(ConstRows spectra);
  /// Nothing if the sound has too few onsets, or if those have no delays.
  std::optional<int> count() const;

 private:
  void add_short_frame();
  /// Gives the share of the bins that have an onset, and leaves phasors in those and 0 in the rest.
  double keep_onsets();

  /// The microphones that are listened to, and pairs of those.
  std::vector<int> chosen_;
  std::vector<std::pair<int, int>> pairs_;
  Framing short_;
  double rate_;
  /// The long frames go back to samples, and on to short ones.
  Synthesis synthesis_;
  Analysis analysis_;
  std::int64_t long_frames_ = 0;
  std::int64_t short_frames_ = 0;
  RowBuffer long_spectra_;
  RowBuffer long_hop_;
  RowBuffer short_hop_;
  int filled_ = 0;
  RowBuffer spectra_;
  /// Each bin's power in the last two frames, and at its noise floor.
  RowBuffer earlier_;
  Floats floor_;
  RealFft correlator_;
  /// For each clear onset, the microseconds of each pair.
  std::vector<std::vector<float>> delays_;
};

}  // namespace earfield
