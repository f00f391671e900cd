#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "engine/io/child_process.h"
#include "engine/text/user_error.h"

namespace earfield {

// Running ffmpeg and ffprobe, on local files only.

class FfmpegMissing : public UserError {
 public:
  using UserError::UserError;
};

/// `program` is "ffmpeg" or "ffprobe". `task`, such as "read clip.mp4", is for the FfmpegMissing
/// that it may throw.
std::unique_ptr<ChildProcess> start_ffmpeg(const std::string& program, const Names& arguments,
                                           ChildProcess::Pipe pipe, const std::string& task);
/// A path that ffmpeg cannot take for an option or a URL.
std::string ffmpeg_file(const std::filesystem::path& path);
/// The arguments that open it as an input, which can refer to nothing on a network.
Names ffmpeg_input(const std::filesystem::path& path);
/// The first thing that went wrong; empty if nothing did.
std::string ffmpeg_complaint(const ChildProcess& child);
/// ffmpeg 5 exits with 0 when only the end of a file cannot be written.
bool failed_to_write(const ChildProcess& child);

/// What a container holds.
struct MediaTracks {
  struct Track {
    int channels;
    int rate;
    /// In ffmpeg's words: "5.1(side)", "ambisonic 1".
    std::string layout;
    /// Seconds after the start of the file.
    double start;
    /// 0 if it is not known.
    double duration;
  };

  /// In the file's order.
  std::vector<Track> sounds;
  bool has_picture = false;
  /// Of 360-degree video, such as "equirectangular".
  std::string projection;
  bool rotated = false;
  /// Of the first picture: its pixels, its seconds (0 if they are not known), and how it holds two
  /// eyes' views, in ffmpeg's words: "top and bottom", "side by side".
  int width = 0;
  int height = 0;
  double picture_duration = 0;
  std::string stereo;
  /// Its colour matrix, such as "bt709"; empty if it does not say.
  std::string colour_space;

  bool spherical() const { return !projection.empty(); }

  /// Throws UserError, in which the file is called `name`.
  static MediaTracks of(const std::filesystem::path& path, const std::string& name);
};

/// The video that goes with a sound.
struct Picture {
  std::filesystem::path file;
  /// Seconds into it at which the sound starts.
  double sound_start = 0;
  /// Whether it has 360-degree metadata.
  bool spherical = false;
  /// Whether players are to turn it, as a phone's that was held upright.
  bool rotated = false;
};

}  // namespace earfield
