#pragma once

#include <array>

#include "engine/space/rotation.h"

namespace earfield {

/// A point of a lattice of orientations, whose yaw, pitch and roll are whole steps.
struct LatticePoint {
  static constexpr double kStepDegrees = 5;

  std::array<int, 3> steps{};

  Rotation orientation() const;
  bool operator==(const LatticePoint&) const = default;
};

/// Where an orientation lies in that lattice.
class LatticePlace {
 public:
  struct Corner {
    LatticePoint point;
    double weight;
  };

  explicit LatticePlace(Rotation orientation);

  /// Of the simplex round it, the weightiest first. The weights sum to 1 and change continuously;
  /// all but two are 0 for a level head.
  std::array<Corner, 4> corners() const;
  /// One of those.
  LatticePoint nearest() const;
  /// The most by which its yaw, pitch or roll differs from a point's.
  double steps_from(LatticePoint point) const;

 private:
  std::array<double, 3> steps_;
};

}  // namespace earfield
