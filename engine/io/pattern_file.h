#pragma once

#include <filesystem>

#include "engine/space/directivity.h"
#include "engine/text/user_error.h"

namespace earfield {

/// Reads a polar table, `angle,[frequency,]gain`: the gain in dB at each angle off the axis. It is
/// interpolated over the angle and over the logarithm of the frequency, and held at the ends.
std::shared_ptr<const Directivity> read_polar_table(const std::filesystem::path& path,
                                                    const Warn& warn);

}  // namespace earfield
