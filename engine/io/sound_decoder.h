#pragma once

#include <memory>
#include <optional>

#include "engine/io/byte_source.h"
#include "engine/io/ffmpeg.h"

namespace earfield {

/// What is known of a sound file. Reading it to the end may add to its faults.
struct SoundFacts {
  int rate = 0;
  int channels = 0;
  /// It may be an estimate, and is 0 if the file does not say.
  std::int64_t frames = 0;
  /// Each channel's Channel::label, or none.
  Names labels;
  std::optional<Picture> picture;
  /// Whether it ends, or is damaged, before its header says.
  bool truncated = false;
  /// Anything else that the user should be told.
  Names doubts;
};

/// Turns one family of formats into samples.
class SoundDecoder {
 public:
  virtual ~SoundDecoder() = default;

  /// Fills `samples` with whole interleaved frames, and returns how many: 0 only at the real end.
  virtual int decode(std::span<float> samples) = 0;
  /// Goes straight to a frame, if it can.
  virtual bool seek(std::int64_t /*frame*/) { return false; }

  SoundFacts facts;
};

// Each of these reads from `bytes`, which must outlive it. The first two give null for a file that
// is not theirs.

/// Uncompressed WAV, RF64, BW64, W64, AIFF, CAF and AU, whatever length the header gives. It alone
/// reads a pipe.
std::unique_ptr<SoundDecoder> open_pcm(ByteSource& bytes);
/// FLAC, Ogg, MP3 and what else libsndfile knows.
std::unique_ptr<SoundDecoder> open_compressed(ByteSource& bytes);
/// Throws UserError.
std::unique_ptr<SoundDecoder> open_with_ffmpeg(ByteSource& bytes);
/// For `open_compressed`.
std::unique_ptr<SoundDecoder> open_mp3(ByteSource& bytes);

}  // namespace earfield
