// MPEG audio. libsndfile stops at mpg123's estimate of the length, which is wrong when the bit rate
// varies and the file has no index; so mpg123 is called directly.

#include <algorithm>
#include <cstdio>

#include <mpg123.h>

#include "engine/io/sound_decoder.h"

namespace earfield {
namespace {

bool starts_as_mp3(ByteSource& bytes) {
  constexpr int kMostPadding = 1 << 16;
  std::string header = bytes.peek(0, kMostPadding);
  // Padding may follow a tag; fewer zeros start other formats.
  if (header.starts_with(std::string(4, '\0'))) header.erase(0, header.find_first_not_of('\0'));
  // Eleven bits of sync, and a layer; AAC's frames have none.
  const std::uint64_t start = big_endian(header.substr(0, 2));
  return (start & 0xFFE0) == 0xFFE0 && (start & 0x6) != 0;
}

class Mp3Decoder final : public SoundDecoder {
 public:
  explicit Mp3Decoder(ByteSource& bytes)
      : bytes_(bytes), handle_(mpg123_new(nullptr, nullptr), mpg123_delete) {
    mpg123_handle* mp3 = handle_.get();
    mpg123_param(mp3, MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_FORCE_FLOAT | MPG123_GAPLESS, 0);
    mpg123_param(mp3, MPG123_REMOVE_FLAGS, MPG123_AUTO_RESAMPLE, 0);
    mpg123_param(mp3, MPG123_RESYNC_LIMIT, -1, 0);
    mpg123_replace_reader_handle(mp3, read, seek, nullptr);
    long rate = 0;
    int encoding = 0;
    if (mpg123_open_handle(mp3, this) != MPG123_OK ||
        mpg123_getformat(mp3, &rate, &facts.channels, &encoding) != MPG123_OK)
      return;
    facts.rate = static_cast<int>(rate);
    facts.frames = std::max<std::int64_t>(mpg123_length(mp3), 0);
    long delay = -1;
    mpg123_getstate(mp3, MPG123_ENC_DELAY, &delay, nullptr);
    indexed_ = delay >= 0;
  }

  int decode(std::span<float> samples) override {
    std::size_t size = 0;
    const int status = mpg123_read(handle_.get(), samples.data(), samples.size_bytes(), &size);
    if (status == MPG123_NEW_FORMAT)
      fail(
          "{} changes its rate or its channels part of the way through; convert it with 'ffmpeg "
          "-i FILE whole.wav'",
          bytes_.name());
    const auto frames = static_cast<int>(size / sizeof(float) / facts.channels);
    decoded_ += frames;
    if (frames == 0 &&
        (indexed_ ? decoded_ < facts.frames : position_ < *bytes_.size() && status != MPG123_DONE))
      facts.truncated = true;
    return frames;
  }

 private:
  static mpg123_ssize_t read(void* self, void* to, std::size_t count) {
    auto& decoder = *static_cast<Mp3Decoder*>(self);
    const auto done = static_cast<mpg123_ssize_t>(
        decoder.bytes_.read(decoder.position_, {static_cast<char*>(to), count}));
    decoder.position_ += done;
    return done;
  }

  static off_t seek(void* self, off_t offset, int whence) {
    auto& decoder = *static_cast<Mp3Decoder*>(self);
    offset +=
        whence == SEEK_END ? *decoder.bytes_.size() : (whence == SEEK_CUR ? decoder.position_ : 0);
    return offset < 0 ? -1 : decoder.position_ = offset;
  }

  ByteSource& bytes_;
  std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> handle_;
  std::int64_t position_ = 0;
  std::int64_t decoded_ = 0;
  /// Whether the encoder wrote the length down.
  bool indexed_ = false;
};

}  // namespace

std::unique_ptr<SoundDecoder> open_mp3(ByteSource& bytes) {
  if (!starts_as_mp3(bytes)) return nullptr;
  auto decoder = std::make_unique<Mp3Decoder>(bytes);
  return decoder->facts.rate > 0 ? std::move(decoder) : nullptr;
}

}  // namespace earfield
