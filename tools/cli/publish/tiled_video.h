#pragma once

#include <nlohmann/json_fwd.hpp>

#include "engine/graph/setup.h"
#include "engine/io/ffmpeg.h"

namespace earfield {

/// An equirectangular video as DASH streams (Niwa et al. 2016): a coarse whole sphere, and sharp
/// overlapping tiles, of which a viewer takes one at a time.
class TiledVideo {
 public:
  /// Throws UserError if it has no picture.
  explicit TiledVideo(Picture picture);

  /// Whether it says, or its shape suggests, that it covers the sphere.
  bool is_spherical() const;
  /// Of the picture; 0 if they are not known.
  double seconds() const { return tracks_.picture_duration; }
  const Picture& picture() const { return picture_; }

  /// As far as a sound of `sound_seconds` goes. Returns the description for field.json. Throws
  /// UserError, or Interrupted.
  nlohmann::ordered_json write(const std::filesystem::path& folder, double sound_seconds,
                               const Progress& progress) const;

 private:
  std::string filter_graph() const;

  Picture picture_;
  MediaTracks tracks_;
  /// Of one eye's view.
  int width_;
  int height_;
};

}  // namespace earfield
