#pragma once

#include "nodes/field/field_decoder.h"

namespace earfield {

/// Gives virtual loudspeakers the level that their Wiener estimates lack, for a head that may face
/// any way.
///
/// An estimate has only the power that the array can predict, so reverberation comes out too weak.
/// Model ears all round a head are probes of the decoder. Each needs the gain
/// sqrt(h P h^H / W Cyx^H), and a loudspeaker takes those of the ears that face it.
class EarProbes {
 public:
  static constexpr int kCount = 6;

  /// The decoder has an output for each loudspeaker, and `kCount` probes.
  EarProbes(FieldDecoder& decoder, std::span<const Vec3> loudspeakers, double frames_per_second);

  int warm_up_frames() const { return warm_up_frames_; }

  /// Between the decoder's `design` and `apply`.
  void restore_level(ConstRows map, FieldDecoder& decoder) noexcept;

 private:
  float forgetting_;
  int warm_up_frames_;
  /// For each probe, |h|^2 for each direction of the map.
  RowBuffer sensitivities_;
  /// For each loudspeaker, the share of each probe.
  RowBuffer shares_;
  /// For each probe: the two powers, averaged over time, and the gain.
  RowBuffer wanted_;
  RowBuffer predicted_;
  RowBuffer gains_;
  Floats mixed_gains_;
};

}  // namespace earfield
