#pragma once

#include <array>
#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

/// The Delaunay triangles of some directions, for interpolating between them.
class SphereMesh {
 public:
  struct Corner {
    int index;
    double weight;
  };

  /// Where the last search for a moving direction ended. It speeds the next, and changes no result
  /// beyond rounding.
  struct Hint {
    int triangle = 0;
  };

  using Faces = std::vector<std::array<int, 3>>;

  /// Of distinct unit vectors that do not all lie in one hemisphere.
  static Faces triangulate(const std::vector<Vec3>& points);

  SphereMesh() = default;
  SphereMesh(const std::vector<Vec3>& directions, const Faces& faces);
  explicit SphereMesh(const std::vector<Vec3>& directions)
      : SphereMesh(directions, triangulate(directions)) {}

  /// The corners of the triangle round `direction`, with weights that sum to 1. They change
  /// continuously with the direction.
  std::array<Corner, 3> surround(Vec3 direction) const noexcept;
  std::array<Corner, 3> surround(Vec3 direction, Hint& hint) const noexcept;
  /// Starts to fetch what that will read. Of many searches, each would otherwise wait for its own.
  void foresee(Hint hint) const noexcept {
    __builtin_prefetch(&triangles_[hint.triangle]);
    __builtin_prefetch(&triangles_[hint.triangle].inverse.back().z);
  }

  /// The corners at the ends of each side.
  std::vector<std::pair<int, int>> edges() const;

 private:
  struct Triangle {
    std::array<int, 3> corners;
    /// For each corner, the triangle across the opposite side.
    std::array<int, 3> neighbours;
    /// The rows of the inverse of the matrix of corners.
    std::array<Vec3, 3> inverse;

    std::array<double, 3> weights(Vec3 direction) const {
      return {dot(inverse[0], direction), dot(inverse[1], direction), dot(inverse[2], direction)};
    }
  };

  const Triangle& find(Vec3 direction, int start) const noexcept;

  std::vector<Triangle> triangles_;
  /// For each cell of a cube round the sphere, a triangle near it.
  std::vector<int> starts_;
};

}  // namespace earfield
