#pragma once

#include "engine/space/timeline.h"

namespace earfield {

/// Where a source is: in a direction, too far for walking to matter, or at a position.
struct Place {
  enum class Kind { direction, position };

  Kind kind = Kind::direction;
  /// A unit vector, or metres.
  Vec3 vector = kFront;

  bool is_position() const { return kind == Kind::position; }
  /// Not of unit length for a position.
  Vec3 seen_from(Vec3 listener) const { return is_position() ? vector - listener : vector; }
  bool operator==(const Place&) const = default;
};

/// A source's place over time.
struct Path {
  Place::Kind kind = Place::Kind::direction;
  /// Positions, or (azimuth, elevation, 0). Angles are interpolated as written, so that 0 to 360
  /// is a full circle.
  Timeline<Vec3> points;

  static Path still(Place place) {
    Path path{place.kind, {}};
    const Vec3 angles{azimuth_degrees(place.vector), elevation_degrees(place.vector), 0};
    path.points.add(0, place.is_position() ? place.vector : angles);
    return path;
  }

  /// Appends a direction, which is reached the shorter way round.
  void turn_to(double seconds, double azimuth, double elevation) {
    const double last = points.keys().empty() ? azimuth : points.keys().back().value.x;
    points.add(seconds, {last + std::remainder(azimuth - last, 360), elevation, 0});
  }

  Place at(double seconds) const noexcept {
    const Vec3 point = points.at(seconds);
    return {kind, kind == Place::Kind::position ? point : direction(point.x, point.y)};
  }
};

}  // namespace earfield
