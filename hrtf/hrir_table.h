#pragma once

#include <span>
#include <string>

#include "engine/dsp/rows.h"
#include "hrtf/sphere_mesh.h"

namespace earfield {

/// An HRIR set that is ready to play, for a browser, which can neither read SOFA nor triangulate.
struct HrirTable {
  double rate = 0;
  std::vector<Vec3> directions;
  SphereMesh::Faces faces;
  /// For each direction the left ear's and then the right's, and the delay of each in samples.
  RowBuffer responses;
  std::vector<double> shifts;

  /// Little-endian, with samples of 16 bits. It travels with the code that unpacks it.
  std::string pack() const;
  /// It has no directions if the bytes are too few or too many.
  static HrirTable unpack(std::span<const char> bytes);
};

}  // namespace earfield
