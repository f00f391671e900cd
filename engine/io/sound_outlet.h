#pragma once

#include <filesystem>
#include <string_view>

#include "engine/io/sound_file.h"

struct SF_INFO;

namespace earfield {

/// Whether sound for this path must be written in one pass: "-" for standard output, or a pipe.
bool is_stream(const std::filesystem::path& path);

/// The file or pipe that libsndfile's bytes go to. It keeps the first error, which the FLAC and Ogg
/// encoders would drop.
class SoundOutlet {
 public:
  explicit SoundOutlet(const std::filesystem::path& path);
  explicit SoundOutlet(Descriptor pipe) : streams_(true), descriptor_(std::move(pipe)), error_(0) {}
  SoundOutlet(const SoundOutlet&) = delete;
  SoundOutlet& operator=(const SoundOutlet&) = delete;

  /// The result takes the samples, and must not outlive this. Null if it fails. A stream gets a WAV
  /// of unknown length, which libsndfile will not write itself.
  SoundFileHandle open(SF_INFO info);
  void close();

  bool streams() const { return streams_; }
  /// An `errno`, or 0.
  int error() const { return error_; }

 private:
  std::int64_t write(std::string_view bytes);

  bool streams_;
  Descriptor descriptor_;
  int error_;
};

}  // namespace earfield
