#pragma once

#include <cstdio>
#include <filesystem>

#include "engine/io/sound_file.h"

namespace earfield {

/// Whether sound for this path must be written in one pass: "-" for standard output, or a pipe.
bool is_stream(const std::filesystem::path& path);

/// Starts a WAV of unknown length there, which libsndfile will not do itself. `encoding` is one of
/// its subtypes. The result takes the samples, and lasts no longer than `stream`.
SoundFileHandle open_wav_stream(const std::filesystem::path& path, SoundFormat format, int encoding,
                                std::shared_ptr<std::FILE>& stream);

}  // namespace earfield
