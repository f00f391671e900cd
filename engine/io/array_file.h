#pragma once

#include <filesystem>
#include <vector>

#include "engine/space/mic_array.h"
#include "engine/text/user_error.h"

namespace earfield {

/// Reads `x,y,z[,group][,pattern,azimuth,elevation,size]`, a row for each channel.
std::vector<Microphone> read_array(const std::filesystem::path& path, const Warn& warn);

/// The text of a file that `read_array` reads back.
std::string array_table(const std::vector<Microphone>& microphones);

}  // namespace earfield
