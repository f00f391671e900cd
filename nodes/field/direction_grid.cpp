#include "nodes/field/direction_grid.h"

#include <array>
#include <utility>

#include "engine/space/directions.h"

namespace earfield {

namespace {

/// Most sound comes from near the horizon, so that has this much beyond its share of the sphere.
constexpr double kOnHorizon = 0.5;

}  // namespace

DirectionGrid DirectionGrid::horizon() {
  constexpr int kCount = 72;
  return {circle_directions(kCount), std::vector(kCount, 1.0F / kCount)};
}

DirectionGrid DirectionGrid::sphere(bool mirrored) {
  // Each ring but a pole has an even count, so that the grid has the symmetries that an array may
  // have. A flat array hears the cosine of the elevation, which hardly changes near the horizon.
  const std::vector<DirectionRing> flat{{22, 26}, {40, 18}, {60, 10}, {90, 1}};
  const std::vector<DirectionRing> solid{{15, 36}, {30, 28}, {47, 18}, {66, 10}, {90, 1}};
  DirectionGrid grid = horizon();
  grid.mirrored = mirrored;
  for (float& weight : grid.weights) weight *= kOnHorizon;
  const std::vector<Vec3> raised = ring_directions(mirrored ? flat : solid);
  const auto weight = static_cast<float>((1 - kOnHorizon) / static_cast<double>(raised.size()) /
                                         (mirrored ? 1 : 2));
  for (const Vec3 direction : raised) {
    grid.directions.push_back(direction);
    if (!mirrored) grid.directions.push_back({direction.x, direction.y, -direction.z});
  }
  grid.weights.resize(grid.directions.size(), weight);
  return grid;
}

double sector_window(Vec3 direction, Vec3 centre, double width) {
  // An edge is no sharper than the grid, or a moving sector would flutter.
  const double edge = std::min(std::clamp(width / 3, 10.0, 30.0), 360 - width);
  const double inside = (width / 2 - tall_degrees(direction, centre)) / (edge + 1e-9);
  return width >= 360 ? 1 : (1 + std::sin(radians(180) * std::clamp(inside, -0.5, 0.5))) / 2;
}

void near_manifold(const MicArray& array, int microphone, Vec3 direction, double distance,
                   Frequencies hertz, std::span<std::complex<double>> spectrum) {
  array.manifold(microphone, direction, hertz, spectrum);
  const Vec3 offset = array[microphone].position - array.centre();
  distance = std::max(distance, 4 * norm(offset));
  const double path = norm(distance * direction - offset);
  const double slope =
      -radians(360) * (path - distance + dot(offset, direction)) / array.speed_of_sound();
  const std::complex<double> step = std::polar(1.0, slope * hertz.step);
  std::complex<double> curvature = std::polar(distance / path, slope * hertz.first);
  for (std::complex<double>& value : spectrum) value *= std::exchange(curvature, curvature * step);
}

}  // namespace earfield
