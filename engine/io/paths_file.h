#pragma once

#include <filesystem>

#include "engine/io/files.h"
#include "engine/space/place.h"
#include "engine/text/user_error.h"

namespace earfield {

// The paths of a sound file's channels, as one table of `time,source,azimuth,elevation`.

/// The file that goes with a sound file.
inline std::filesystem::path paths_beside(std::filesystem::path sound) {
  return sound.replace_extension(".csv");
}

/// In the order of time. Sources count from 1.
std::string paths_table(const std::vector<Path>& paths);

/// One for each source up to the highest. A source that has no row is in front.
std::vector<Path> read_paths(const File& file, const Warn& warn);
bool holds_paths(const File& file);

}  // namespace earfield
