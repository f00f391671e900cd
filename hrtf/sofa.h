#pragma once

#include <filesystem>
#include <vector>

#include "engine/dsp/rows.h"
#include "engine/space/vec3.h"

namespace earfield {

/// Head-related impulse responses as they were measured, one pair for each direction.
struct MeasuredHrirs {
  double rate = 0;
  std::vector<Vec3> directions;
  /// Two rows for each direction: the left ear, then the right.
  RowBuffer responses;
  /// Samples of further delay for each row.
  std::vector<double> delays;
};

/// The MIT KEMAR set that libmysofa installs.
std::filesystem::path default_sofa();

/// Reads a SimpleFreeFieldHRIR file. Of several distances it takes the one with the most
/// directions, and of those the farthest. Throws UserError for any other file.
MeasuredHrirs read_sofa(const std::filesystem::path& path);

}  // namespace earfield
