#pragma once

#include "engine/io/sound_file.h"

namespace earfield {

struct MediaFormat;

/// Has ffmpeg write a video, with a copy of the picture, or compressed sound.
class MediaEncoder {
 public:
  /// Those that it writes, in lower case.
  static Names extensions();

  /// The format is that of `name`, and the bytes go to `draft`. Throws UserError.
  MediaEncoder(const std::filesystem::path& name, std::filesystem::path draft, SoundFormat sound);

  /// Where the sound goes, once: as WAV, of that depth.
  Descriptor take_pipe() { return child_->take_pipe(); }
  SampleDepth depth() const { return sound_.depth; }

  /// After the pipe has been closed, by either end. Throws UserError with ffmpeg's reason.
  void require_success();
  /// The same, and then adds the spatial metadata.
  void finish();
  const Names& doubts() const { return doubts_; }

 private:
  void choose_depth();
  Names codec_arguments() const;

  std::string name_;
  std::filesystem::path draft_;
  SoundFormat sound_;
  const MediaFormat* format_;
  bool ambix_;
  std::unique_ptr<ChildProcess> child_;
  Names doubts_;
};

}  // namespace earfield
