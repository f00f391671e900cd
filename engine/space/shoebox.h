#pragma once

#include <array>
#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

/// One sequence of reflections, as the map from a source's position to its image's.
struct Mirror {
  Vec3 offset;
  /// +1 or -1 on each axis.
  Vec3 flip{1, 1, 1};
  /// The product of the walls' coefficients.
  double gain = 1;
  /// Reflections off the walls across x, y and z.
  std::array<int, 3> bounces{};

  Vec3 image_of(Vec3 source) const {
    return offset + Vec3{flip.x * source.x, flip.y * source.y, flip.z * source.z};
  }
};

/// A rectangular room with a corner at the origin (Allen and Berkley's image method).
struct Shoebox {
  Vec3 size;
  /// Amplitude coefficients of the walls at x = 0, x = size, y = 0, y = size, floor and ceiling.
  std::array<double, 6> reflection{};

  bool contains(Vec3 point) const;

  /// The direct path first, then every audible one with up to `order` reflections.
  std::vector<Mirror> mirrors(int order) const;
};

}  // namespace earfield
