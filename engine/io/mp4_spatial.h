#pragma once

#include "engine/io/byte_source.h"

namespace earfield {

// The boxes of Google's Spatial Media specifications, in MP4 and QuickTime files. ffmpeg 5 writes
// no SA3D, reads only some, and writes 360-degree metadata only to MP4.

struct SpatialAudioTrack {
  /// Among the sound tracks, from 0.
  int track;
  /// AmbiX components, and empty ones for any head-locked stereo.
  Names labels;
};

/// The first track with an SA3D box for AmbiX.
std::optional<SpatialAudioTrack> find_spatial_audio(ByteSource& file);

/// Gives a file's first sound track an SA3D box, if `ambix_channels` is not 0, and its picture the
/// 360-degree boxes that only `source` has. Returns whether the picture then has any. The file must
/// end in its `moov` box. Throws UserError.
bool add_spatial_boxes(const std::filesystem::path& path, int ambix_channels, ByteSource* source);

}  // namespace earfield
