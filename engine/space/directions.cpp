#include "engine/space/directions.h"

#include <algorithm>

namespace earfield {
namespace {

using std::numbers::phi;

/// Adds (0, +-a, +-b) and its two cyclic permutations.
void add_rectangles(double a, double b, std::vector<Vec3>& corners) {
  for (const double p : {a, -a}) {
    for (const double q : {b, -b}) {
      corners.insert(corners.end(), {unit({q, 0, p}), unit({p, q, 0}), unit({0, p, q})});
    }
  }
}

}  // namespace

std::vector<Vec3> circle_directions(int count) {
  std::vector<Vec3> directions(count);
  for (int i = 0; i < count; ++i) directions[i] = direction(360.0 * i / count);
  return directions;
}

std::vector<Vec3> sphere_directions(int count) {
  if (count == 6) return {kFront, kLeft, -1 * kFront, -1 * kLeft, kUp, -1 * kUp};
  std::vector<Vec3> directions;
  if (count == 4 || count == 8 || count == 20) {
    for (const Vec3 corner : {Vec3{1, 1, 1}, Vec3{1, -1, -1}, Vec3{-1, 1, -1}, Vec3{-1, -1, 1}}) {
      directions.push_back(unit(corner));
      if (count > 4) directions.push_back(unit(-1 * corner));
    }
  }
  if (count == 12) add_rectangles(1, phi, directions);
  if (count == 20) add_rectangles(1 / phi, phi, directions);
  for (auto i = std::ssize(directions); i < count; ++i) {
    const auto turn = static_cast<double>(i);
    directions.push_back(
        direction(360 * turn / (phi * phi), degrees(std::asin(1 - (2 * turn + 1) / count))));
  }
  return directions;
}

std::vector<Vec3> ring_directions(std::span<const DirectionRing> rings) {
  std::vector<Vec3> directions;
  for (const auto& [elevation, count] : rings) {
    for (int i = 0; i < count; ++i) directions.push_back(direction(360.0 * i / count, elevation));
  }
  return directions;
}

bool all_horizontal(std::span<const Vec3> directions) {
  return std::ranges::all_of(directions, [](Vec3 d) { return std::abs(d.z) < 1e-6; });
}

double degrees_to_nearest(std::span<const Vec3> directions, std::size_t index) {
  double nearest = 180;
  for (std::size_t other = 0; other < directions.size(); ++other) {
    if (other != index)
      nearest = std::min(nearest, degrees_between(directions[index], directions[other]));
  }
  return nearest;
}

}  // namespace earfield
