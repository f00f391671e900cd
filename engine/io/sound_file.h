#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>

#include "engine/dsp/rows.h"
#include "engine/io/files.h"
#include "engine/io/pending_file.h"
#include "engine/io/sound_decoder.h"
#include "engine/text/user_error.h"

struct sf_private_tag;

namespace earfield {

class MediaEncoder;
class SoundOutlet;

struct CloseSoundFile {
  void operator()(sf_private_tag* file) const;
};
using SoundFileHandle = std::unique_ptr<sf_private_tag, CloseSoundFile>;

constexpr int kDefaultBlock = 4096;

/// Streams a sound file or a video's sound to its real end, `block` frames at a time.
class SoundReader {
 public:
  /// A file in memory must outlive the reader. Throws UserError.
  explicit SoundReader(const File& file, int block = kDefaultBlock);

  /// For messages.
  const std::string& name() const { return bytes_->name(); }
  const SoundFacts& facts() const { return decoder_->facts; }
  int rate() const { return facts().rate; }
  int channels() const { return facts().channels; }
  std::int64_t frames() const { return facts().frames; }
  bool truncated() const { return facts().truncated; }

  /// Fills a row for each channel, with zeros past the end. Returns the frames that were real.
  int read(Rows rows);
  /// Goes back to the start, unless this is a pipe.
  void rewind();
  /// Goes to a frame of a file. In an MP3 or a video, that takes decoding all before it.
  void seek(std::int64_t frame);

 private:
  std::unique_ptr<ByteSource> bytes_;
  std::unique_ptr<SoundDecoder> decoder_;
  Floats interleaved_;
  int buffered_ = 0;
  int used_ = 0;
};

/// `automatic` is 32-bit float where the format has it, and otherwise the deepest that it has.
enum class SampleDepth { automatic, pcm16, pcm24, pcm32, float32 };

struct SoundFormat {
  int rate;
  int channels;
  SampleDepth depth = SampleDepth::automatic;
  /// For a video: each channel's Channel::label, and the picture that it is to have.
  Names labels;
  std::optional<Picture> picture;
  /// For a WAV of more than two channels, its loudspeakers; 0 for none.
  std::uint32_t channel_mask = 0;
};

/// Writes WAV (RF64 past 4 GiB), FLAC, AIFF, CAF, W64, Ogg or a MediaEncoder's formats, as the
/// extension says. A pipe, or "-" for standard output, gets a WAV of unknown length.
class SoundWriter {
 public:
  enum class Mode {
    /// The file appears when `close` succeeds, and otherwise not at all.
    whole,
    /// The file grows in place, and opens as far as it got even if the process is killed.
    recording,
  };

  SoundWriter(const std::filesystem::path& path, SoundFormat format, int block = kDefaultBlock,
              Mode mode = Mode::whole);

  /// Appends `count` frames of `rows`, from frame `first`.
  void write(ConstRows rows, int first, int count);
  /// Writes out everything, without yet giving the file its name.
  void finish();
  void close();

  /// Samples beyond full scale, in a format that cannot hold them.
  std::int64_t clipped() const { return clipped_; }
  float peak() const { return peak_; }
  /// Once it is finished: what the format could not keep.
  Names doubts() const;

 private:
  void flush();
  /// Throws with the cause, unless this and all writes so far have succeeded.
  void require(bool success) const;

  std::string name_;
  int channels_;
  std::uint32_t channel_mask_;
  bool clips_;
  std::optional<PendingFile> pending_;
  std::shared_ptr<MediaEncoder> encoder_;
  std::shared_ptr<SoundOutlet> outlet_;
  SoundFileHandle file_;
  Floats interleaved_;
  int buffered_ = 0;
  std::int64_t clipped_ = 0;
  float peak_ = 0;
};

/// A whole file in memory, a row for each channel.
struct Sound {
  int rate;
  RowBuffer samples;
  bool truncated = false;
  Names doubts;
};

Sound read_sound(const File& file);
/// The same with zeros for samples that are not finite. Warns of those, and of a missing end.
Sound read_mended_sound(const File& file, const Warn& warn);
/// Refuses impulse responses that are cut short, silent or not finite.
void check_responses(Sound& sound, const File& file);
/// Such responses at another rate, with the same gain.
RowBuffer resample_responses(const Sound& sound, double rate);
/// Both, of a file.
RowBuffer read_responses(const File& file, double rate);
void write_sound(const std::filesystem::path& path, ConstRows samples, int rate);

}  // namespace earfield
