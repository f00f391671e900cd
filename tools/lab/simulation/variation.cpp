#include "tools/lab/simulation/variation.h"

#include <climits>
#include <random>

#include "tools/lab/simulation/dry_signal.h"

namespace earfield {

namespace {

/// Standard normal numbers, in a series of their own for each `purpose`.
Floats draw(const Scene& scene, unsigned purpose, std::size_t count) {
  Floats numbers(count);
  add_noise(numbers, 1, scene.seed * 2654435761U + purpose);
  return numbers;
}

Vec3 vector_at(const Floats& numbers, std::size_t first) {
  return {numbers[first], numbers[first + 1], numbers[first + 2]};
}

}  // namespace

const Parameters& error_parameters() {
  static const Parameters parameters{
      {.name = "gain", .measure = Measure::level, .preset = "0", .least = 0, .most = 20},
      {.name = "position", .measure = Measure::length, .preset = "0", .least = 0, .most = 0.5},
      {.name = "head", .measure = Measure::length, .preset = "0", .least = 0, .most = 0.5},
      {.name = "orientation", .measure = Measure::angle, .preset = "0", .least = 0, .most = 45},
      {.name = "walls", .measure = Measure::length, .preset = "0", .least = 0, .most = 0.5}};
  return parameters;
}

void draw_errors(const Arguments& errors, Scene& scene) {
  const Floats numbers = draw(scene, 0, 9 + 4 * scene.microphones.size());
  scene.head_error = errors.number("head") * vector_at(numbers, 0);
  const Vec3 turn = errors.number("orientation") * vector_at(draw(scene, UINT_MAX, 3), 0);
  scene.orientation_error = Rotation::from({turn.x, turn.y, turn.z});
  for (std::size_t m = 0; m < scene.microphones.size(); ++m) {
    scene.microphone_errors.push_back({amplitude_of(errors.number("gain") * numbers[9 + 4 * m]),
                                       errors.number("position") * vector_at(numbers, 10 + 4 * m)});
  }
  if (!scene.room) return;
  const Vec3 corner = errors.number("walls") * vector_at(numbers, 3);
  Shoebox real = *scene.room;
  real.size = real.size + errors.number("walls") * vector_at(numbers, 6) - corner;
  scene.mirrors = real.mirrors(scene.order);
  for (Mirror& mirror : scene.mirrors) mirror.offset = mirror.image_of(-1 * corner) + corner;
}

void shuffle_source(int index, double deviation_degrees, bool loops, Scene& scene) {
  const Floats numbers = draw(scene, 1 + index, 2);
  SceneSource& source = scene.sources[index];
  const double angle = deviation_degrees * numbers[0];
  Timeline<Vec3> turned;
  for (const auto& [seconds, point] : source.path.points.keys()) {
    turned.add(seconds,
               source.path.kind == Place::Kind::direction
                   ? point + Vec3{angle, 0, 0}
                   : source.centre + Rotation::about(kUp, angle) * (point - source.centre));
  }
  source.path.points = turned;
  const std::span<float> dry = scene.dry.row(index);
  const double fraction = std::erfc(numbers[1] / std::numbers::sqrt2) / 2;
  if (loops)
    std::rotate(dry.begin(),
                dry.begin() + std::lround(fraction * static_cast<double>(dry.size() - 1)),
                dry.end());
}

}  // namespace earfield
