#pragma once

#include "engine/io/sound_file.h"

namespace earfield {

/// The mean power of a sound's channels over time and octaves, against its own mean level, so that
/// equally loud clips compare.
struct SpectrogramPicture {
  static constexpr int kWidth = 340;
  static constexpr int kHeight = 150;
  static constexpr double kLowestHertz = 60;

  explicit SpectrogramPicture(const Sound& sound);

  /// With axes. `source` is a URL of the PNG.
  std::string svg(const std::string& source) const;

  std::string png;
  double seconds;
  double highest_hertz;
};

}  // namespace earfield
