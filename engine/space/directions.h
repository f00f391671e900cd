#pragma once

#include <span>
#include <vector>

#include "engine/space/vec3.h"

namespace earfield {

/// `count` horizontal directions at 0, 360 / count, ... degrees.
std::vector<Vec3> circle_directions(int count);

/// `count` directions spread over the sphere: a regular solid's corners for 4, 6, 8, 12 and 20,
/// and otherwise a Fibonacci spiral.
std::vector<Vec3> sphere_directions(int count);

/// Rings at these elevations, each with so many directions.
struct DirectionRing {
  double elevation_degrees;
  int count;
};
std::vector<Vec3> ring_directions(std::span<const DirectionRing> rings);

bool all_horizontal(std::span<const Vec3> directions);

/// The angle from one of `directions` to the nearest other; 180 if it is alone.
double degrees_to_nearest(std::span<const Vec3> directions, std::size_t index);

}  // namespace earfield
