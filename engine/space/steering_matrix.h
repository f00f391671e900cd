#pragma once

#include <Eigen/Core>

#include "engine/space/mic_array.h"

namespace earfield {

/// The array manifold at one frequency: a row for each microphone, and a column for each direction.
inline Eigen::MatrixXcd steering_matrix(const MicArray& array, std::span<const Vec3> directions,
                                        double hertz) {
  Eigen::MatrixXcd waves(array.size(), directions.size());
  for (int q = 0; q < waves.cols(); ++q) {
    for (int m = 0; m < array.size(); ++m)
      array.manifold(m, directions[q], {hertz}, {&waves(m, q), 1});
  }
  return waves;
}

}  // namespace earfield
