#include "hrtf/sphere_mesh.h"

#include <algorithm>
#include <map>

namespace earfield {
namespace {

/// Along each side of the cube. Even, so that no cell's middle is the origin.
constexpr int kCells = 12;
/// A weight that rounding may have taken below zero.
constexpr double kOnEdge = -1e-9;
/// With a weight below this, a triangle is a worse start than the cell's.
constexpr double kFarOutside = -2;

int cell_of(Vec3 direction) {
  const auto along = [](double x) {
    return x > -1 ? static_cast<int>(std::min((x + 1) * kCells / 2, kCells - 1.0)) : 0;
  };
  return (along(direction.x) * kCells + along(direction.y)) * kCells + along(direction.z);
}

Vec3 middle_of(int cell) {
  const auto along = [](int index) { return (2.0 * (index % kCells) + 1) / kCells - 1; };
  return {along(cell / kCells / kCells), along(cell / kCells), along(cell)};
}

}  // namespace

SphereMesh::SphereMesh(const std::vector<Vec3>& directions, const Faces& faces) {
  // The first triangle seen at each side, and the corner opposite.
  std::map<std::pair<int, int>, std::pair<int, int>> sides;
  for (const auto& corners : faces) {
    const int self = static_cast<int>(triangles_.size());
    Triangle& triangle = triangles_.emplace_back(Triangle{corners, {}, {}});
    for (int i = 0; i < 3; ++i) {
      const int b = corners[(i + 1) % 3];
      const int c = corners[(i + 2) % 3];
      const Vec3 normal = cross(directions[b], directions[c]);
      triangle.inverse[i] = (1 / dot(normal, directions[corners[i]])) * normal;
      const auto [side, is_first] = sides.try_emplace(std::minmax(b, c), self, i);
      if (is_first) continue;
      const auto [other, opposite] = side->second;
      triangle.neighbours[i] = other;
      triangles_[other].neighbours[opposite] = self;
    }
  }
  for (int cell = 0, start = 0; cell < kCells * kCells * kCells; ++cell) {
    start = static_cast<int>(&find(unit(middle_of(cell)), start) - triangles_.data());
    starts_.push_back(start);
  }
}

const SphereMesh::Triangle& SphereMesh::find(Vec3 direction, int start) const noexcept {
  // Crossing the side that the direction lies beyond leads to its triangle.
  const Triangle* triangle = &triangles_[start];
  for (std::size_t steps = 0; steps < triangles_.size(); ++steps) {
    const auto weights = triangle->weights(direction);
    const auto least = std::ranges::min_element(weights) - weights.begin();
    if (weights[least] > kOnEdge) return *triangle;
    triangle = &triangles_[triangle->neighbours[least]];
  }
  // Rounding can make the walk circle.
  return *std::ranges::max_element(
      triangles_, {}, [&](const Triangle& t) { return std::ranges::min(t.weights(direction)); });
}

std::array<SphereMesh::Corner, 3> SphereMesh::surround(Vec3 direction) const noexcept {
  Hint hint{starts_[cell_of(direction)]};
  return surround(direction, hint);
}

std::array<SphereMesh::Corner, 3> SphereMesh::surround(Vec3 direction, Hint& hint) const noexcept {
  auto weights = triangles_[hint.triangle].weights(direction);
  if (const double least = std::min({weights[0], weights[1], weights[2]}); !(least > kOnEdge)) {
    const int start = least > kFarOutside ? hint.triangle : starts_[cell_of(direction)];
    hint.triangle = static_cast<int>(&find(direction, start) - triangles_.data());
    weights = triangles_[hint.triangle].weights(direction);
  }
  for (double& weight : weights) weight = std::max(weight, 0.0);
  const double to_unit = 1 / (weights[0] + weights[1] + weights[2]);
  const auto [a, b, c] = triangles_[hint.triangle].corners;
  return {{{a, weights[0] * to_unit}, {b, weights[1] * to_unit}, {c, weights[2] * to_unit}}};
}

std::vector<std::pair<int, int>> SphereMesh::edges() const {
  std::vector<std::pair<int, int>> edges;
  for (int self = 0; self < std::ssize(triangles_); ++self) {
    const Triangle& triangle = triangles_[self];
    for (int i = 0; i < 3; ++i) {
      if (triangle.neighbours[i] > self)
        edges.emplace_back(triangle.corners[(i + 1) % 3], triangle.corners[(i + 2) % 3]);
    }
  }
  return edges;
}

}  // namespace earfield
