#include "nodes/ica/geometry.h"

#include "engine/space/directions.h"

namespace earfield {

Eigen::VectorXcf Geometry::steering(Vec3 place, int bin) const {
  Eigen::VectorXcf wave(array.size());
  for (int m = 0; m < array.size(); ++m) {
    const double seconds = delay(m, place);
    std::complex<double> value =
        std::polar(region ? 1 / std::max(seconds * speed_of_sound, 0.1) : 1,
                   -radians(360) * bin * bin_hertz * seconds);
    if (const auto& directivity = array[m].directivity) {
      directivity->apply(region ? unit(place - array[m].position) : place, array[m].axis,
                         {bin * bin_hertz}, {&value, 1});
    }
    wave[m] = std::complex<float>(value);
  }
  return wave;
}

std::vector<Vec3> Geometry::candidates(double step) const {
  if (!region) {
    // Of equals the first wins, so a line looks along the front of the horizon. A flat array looks
    // upwards.
    std::vector<Vec3> directions = sphere_directions(20000);
    std::ranges::stable_sort(directions, std::greater(), &Vec3::z);
    if (array.flat()) directions.resize(directions.size() / 2);
    std::vector<Vec3> horizon = circle_directions(360);
    std::ranges::stable_sort(horizon, std::greater(), &Vec3::x);
    directions.insert(directions.begin(), horizon.begin(), horizon.end());
    return directions;
  }
  const auto along = [&](double low, double high) {
    std::vector<double> values(std::max(1, static_cast<int>(std::ceil((high - low) / step))));
    for (int i = 0; i < std::ssize(values); ++i)
      values[i] = std::lerp(low, high, (i + 0.5) / std::ssize(values));
    return values;
  };
  std::vector<Vec3> points;
  for (const double x : along(region->low.x, region->high.x)) {
    for (const double y : along(region->low.y, region->high.y)) {
      for (const double z : along(region->low.z, region->high.z)) points.push_back({x, y, z});
    }
  }
  return points;
}

std::optional<Geometry::Box> usual_region(const MicArray& array) {
  constexpr double kLeastRadius = 0.4;
  if (array.radius() < kLeastRadius) return {};
  Geometry::Box box{array.centre(), array.centre()};
  for (int m = 0; m < array.size(); ++m) {
    const auto [x, y, z] = array[m].position;
    box = {{std::min(box.low.x, x), std::min(box.low.y, y), std::min(box.low.z, z)},
           {std::max(box.high.x, x), std::max(box.high.y, y), std::max(box.high.z, z)}};
  }
  // Microphones that all stand above z = 0 are taken to stand on a floor there.
  const double floor =
      box.low.z >= 0 && box.high.z > 0.5 ? std::max(0.0, box.low.z - 1.5) : box.low.z - 1;
  return Geometry::Box{{box.low.x - 1, box.low.y - 1, floor}, box.high + Vec3{1, 1, 1}};
}

}  // namespace earfield
