#pragma once

#include <complex>

#include "engine/space/mic_array.h"

namespace earfield {

/// The directions that stand for a whole sound field, finest round the horizon.
struct DirectionGrid {
  /// For a flat array `mirrored` leaves out the lower half, which it hears as the upper.
  static DirectionGrid sphere(bool mirrored);
  static DirectionGrid horizon();

  int size() const { return static_cast<int>(directions.size()); }

  std::vector<Vec3> directions;
  /// The share of the sound expected from each; they sum to 1.
  std::vector<float> weights;
  bool mirrored = false;
};

/// What a microphone hears of a source `distance` from the array's centre, over the sound there.
void near_manifold(const MicArray& array, int microphone, Vec3 direction, double distance,
                   Frequencies hertz, std::span<std::complex<double>> spectrum);

}  // namespace earfield
