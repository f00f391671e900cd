#pragma once

#include <span>

#include "hrtf/sphere_mesh.h"

namespace earfield {

/// Vector-base amplitude panning (Pulkki 1997) on any layout. Where the loudspeakers leave a gap,
/// such as above a ring or behind a pair, an imaginary one closes it, and those round it play for
/// it.
class Vbap {
 public:
  /// Distinct unit vectors.
  explicit Vbap(const std::vector<Vec3>& loudspeakers);

  /// One for each loudspeaker. Their squares sum to 1, and they change continuously.
  void gains(Vec3 direction, std::span<float> gains) const noexcept;

 private:
  void add_gains(Vec3 direction, bool mirrored, std::span<float> gains) const noexcept;

  SphereMesh mesh_;
  /// For each corner of the mesh, the real loudspeakers that play it, and their gain.
  std::vector<std::pair<std::vector<int>, double>> players_;
  /// If the layout is the same left and right, each loudspeaker's opposite.
  std::vector<int> mirrors_;
};

}  // namespace earfield
