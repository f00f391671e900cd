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

/// The square of the chord between two directions, with their difference in height counted half:
/// arrays tell elevation worst, and a floor's or a ceiling's echo belongs with its source.
inline double squared_tall_chord(Vec3 a, Vec3 b) {
  const Vec3 chord{a.x - b.x, a.y - b.y, (a.z - b.z) / 2};
  return dot(chord, chord);
}

/// The angle that has that chord.
inline double tall_degrees(Vec3 a, Vec3 b) {
  return degrees(2 * std::asin(std::min(1.0, std::sqrt(squared_tall_chord(a, b)) / 2)));
}

/// 1 near `centre`, a half at the edges of a sector `width` degrees across, and 0 beyond them.
double sector_window(Vec3 direction, Vec3 centre, double width);

/// What a microphone hears of a source `distance` from the array's centre, over the sound there.
void near_manifold(const MicArray& array, int microphone, Vec3 direction, double distance,
                   Frequencies hertz, std::span<std::complex<double>> spectrum);

}  // namespace earfield
