#pragma once

#include "nodes/field/field_model.h"

namespace earfield {

/// A peak of a map.
struct Bearing {
  Vec3 direction;
  /// The share of all bands and frames that voted for it.
  double strength;
};

/// Finds where sources are in some frames of a map. Each band has one vote, so that a loud source
/// does not hide a quiet one. It counts most while the band's power rises, since the direct sound
/// comes before its echoes.
class BearingFinder {
 public:
  static constexpr int kMost = 6;

  BearingFinder(std::shared_ptr<const FieldModel> model, double frames_per_second);

  void add(ConstRows map) noexcept;
  /// Those in the frames since the last call, strongest first. Valid until the next.
  std::span<const Bearing> take() noexcept;

 private:
  /// The mode near `start`, by mean shift. Its votes are removed.
  Bearing take_peak(Vec3 start) noexcept;

  std::shared_ptr<const FieldModel> model_;
  float forgetting_;
  float rise_;
  /// For each band: its share of the vote, its power now, of late and at its floor, and
  /// its weight.
  Floats franchise_;
  Floats power_;
  Floats usual_;
  Floats floor_;
  Floats weights_;
  /// For each direction: its votes, its weight in a peak, and in three rows its folded vector.
  std::vector<float> votes_;
  std::vector<float> kernel_;
  RowBuffer directions_;
  int frames_ = 0;
  std::array<Bearing, kMost> bearings_{};
};

}  // namespace earfield
