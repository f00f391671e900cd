#pragma once

#include <cmath>
#include <numbers>

namespace earfield {

/// Metres a second, unless a graph or a scene sets another.
constexpr double kSpeedOfSound = 343;

/// A position in metres, or a direction: x front, y left, z up.
struct Vec3 {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Vec3&) const = default;
};

constexpr Vec3 kFront{1, 0, 0};
constexpr Vec3 kLeft{0, 1, 0};
constexpr Vec3 kUp{0, 0, 1};

constexpr Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
constexpr Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
constexpr Vec3 operator*(double s, Vec3 a) { return {s * a.x, s * a.y, s * a.z}; }
constexpr double dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
constexpr Vec3 cross(Vec3 a, Vec3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}
inline double norm(Vec3 a) { return std::sqrt(dot(a, a)); }

/// The unit vector along `a`; the front if `a` has no length.
inline Vec3 unit(Vec3 a) {
  const double length = norm(a);
  return length > 1e-12 ? (1 / length) * a : kFront;
}

constexpr double radians(double angle) { return angle * std::numbers::pi / 180; }
constexpr double degrees(double angle) { return angle * 180 / std::numbers::pi; }

/// Azimuth runs anticlockwise from the front, and elevation upwards.
inline Vec3 direction(double azimuth_degrees, double elevation_degrees = 0) {
  const double azimuth = radians(azimuth_degrees);
  const double elevation = radians(elevation_degrees);
  return {std::cos(azimuth) * std::cos(elevation), std::sin(azimuth) * std::cos(elevation),
          std::sin(elevation)};
}

inline double azimuth_degrees(Vec3 a) { return degrees(std::atan2(a.y, a.x)); }
inline double elevation_degrees(Vec3 a) { return degrees(std::atan2(a.z, std::hypot(a.x, a.y))); }
inline double degrees_between(Vec3 a, Vec3 b) {
  return degrees(std::atan2(norm(cross(a, b)), dot(a, b)));
}

}  // namespace earfield
