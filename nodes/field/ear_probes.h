#pragma once

#include "nodes/field/field_decoder.h"

namespace earfield {

/// Gives virtual loudspeakers the level that their Wiener estimates lack, for a head that may face
/// any way.
///
/// An estimate has only the power that the array can predict, so reverberation comes out too weak.
/// Model ears all round a head are probes of the decoder. Each needs the gain
/// sqrt(h P h^H / W Cyx^H), and a loudspeaker takes those of the ears that face it.
class EarProbes final : public ReceiverPairs {
 public:
  static constexpr int kCount = 6;

  /// For a decoder that has an output for each loudspeaker, and the probes as its pairs.
  EarProbes(const FieldModel& model, std::span<const Vec3> loudspeakers, double frames_per_second);

  int warm_up_frames() const { return warm_up_frames_; }

  void weigh(int strip, int pair, const float* powers, const float* gains,
             float* sums) noexcept override;
  void take_predicted(int strip, int pair, const StripMatrix& covariance,
                      const float* level) noexcept override;

  /// Between the decoder's `design` and `apply`.
  void restore_level(ConstRows map, FieldDecoder& decoder) noexcept;

 private:
  float forgetting_;
  int warm_up_frames_;
  /// For each strip of bands, h: a row for each slot, and a column for each probe.
  std::vector<StripMatrix> responses_;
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
