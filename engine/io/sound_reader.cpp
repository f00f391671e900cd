
#include <Eigen/Core>

#include "engine/dsp/float_hygiene.h"
#include "engine/dsp/resample.h"
#include "engine/io/sound_file.h"
#include "engine/text/user_error.h"
#include "engine/text/words.h"
#include "faust/kernels.h"

namespace earfield {
namespace {

/// Into the rows from column `first`. Four channels by four frames at a time turn in registers.
void deinterleave(const float* from, int frames, Rows rows, int first) {
  using Strided = Eigen::Map<Eigen::Matrix4f, 0, Eigen::OuterStride<>>;
  using ConstStrided = Eigen::Map<const Eigen::Matrix4f, 0, Eigen::OuterStride<>>;
  const int channels = rows.count;
  const int tiled = frames / 4 * 4;
  for (int c = 0; c + 4 <= channels; c += 4) {
    for (int n = 0; n < tiled; n += 4) {
      Eigen::Matrix4f tile = ConstStrided(from + n * channels + c, Eigen::OuterStride<>(channels));
      tile.transposeInPlace();
      Strided(rows[c] + first + n, Eigen::OuterStride<>(rows.width)) = tile;
    }
  }
  for (int c = 0; c < channels; ++c) {
    for (int n = c < channels / 4 * 4 ? tiled : 0; n < frames; ++n)
      rows[c][first + n] = from[n * channels + c];
  }
}

/// Taggers put ID3v2 in front of a file of any format.
void skip_tags(ByteSource& bytes) {
  constexpr int kTagHeader = 10;
  for (std::string header;
       (header = bytes.peek(0, kTagHeader)).size() == kTagHeader && header.starts_with("ID3");) {
    std::int64_t size = 0;
    for (const char seven_bits : header.substr(6)) size = size << 7 | (seven_bits & 0x7F);
    bytes.skip(kTagHeader + size);
  }
}

std::unique_ptr<SoundDecoder> open_decoder(ByteSource& bytes) {
  skip_tags(bytes);
  if (bytes.peek(0, 1).empty()) {
    bytes.require_no_error();
    fail("{} has no sound in it: it is empty", bytes.name());
  }
  std::unique_ptr<SoundDecoder> decoder = open_pcm(bytes);
  if (!decoder) {
    bytes.spool();
    decoder = open_compressed(bytes);
  }
  if (!decoder) decoder = open_with_ffmpeg(bytes);
  if (std::ssize(decoder->facts.labels) != decoder->facts.channels) decoder->facts.labels.clear();
  return decoder;
}

}  // namespace

SoundReader::SoundReader(const File& file, int block)
    : bytes_(std::make_unique<ByteSource>(file)),
      decoder_(open_decoder(*bytes_)),
      interleaved_(static_cast<std::size_t>(block) * channels()) {}

int SoundReader::read(Rows rows) {
  int done = 0;
  while (done < rows.width) {
    if (used_ == buffered_) {
      used_ = 0;
      buffered_ = decoder_->decode(interleaved_);
      bytes_->require_no_error();
      if (buffered_ == 0) break;
    }
    const int count = std::min(rows.width - done, buffered_ - used_);
    deinterleave(&interleaved_[used_ * channels()], count, rows.slice(0, channels()), done);
    used_ += count;
    done += count;
  }
  for (int c = 0; c < channels(); ++c) std::fill(rows[c] + done, rows[c] + rows.width, 0.0F);
  return done;
}

void SoundReader::rewind() {
  if (!bytes_->size()) return;
  auto decoder = open_decoder(*bytes_);
  if (decoder->facts.channels != channels() || decoder->facts.rate != rate())
    fail("{} has changed its format", bytes_->name());
  decoder_ = std::move(decoder);
  used_ = buffered_ = 0;
}

void SoundReader::seek(std::int64_t frame) {
  rewind();
  if (frame == 0 || decoder_->seek(frame)) return;
  // A seek that has failed may have gone anywhere.
  rewind();
  for (; frame > 0; frame -= used_) {
    buffered_ = decoder_->decode(interleaved_);
    used_ = static_cast<int>(std::min<std::int64_t>(frame, buffered_));
    if (buffered_ == 0) return;
  }
}

Sound read_sound(const File& file) {
  constexpr std::int64_t kMostInMemory = std::int64_t{1} << 29;
  SoundReader reader(file);
  std::vector<RowBuffer> blocks;
  int frames = 0;
  for (int count = kDefaultBlock; count == kDefaultBlock; frames += count) {
    if (frames > kMostInMemory / reader.channels())
      fail("{} is too long to hold in memory", file.name());
    count = reader.read(blocks.emplace_back(reader.channels(), kDefaultBlock).rows());
  }
  Sound sound{
      reader.rate(), {reader.channels(), frames}, reader.truncated(), reader.facts().doubts};
  for (int first = 0; first < frames; first += kDefaultBlock) {
    for (int c = 0; c < reader.channels(); ++c) {
      std::copy_n(blocks[first / kDefaultBlock][c], std::min(kDefaultBlock, frames - first),
                  sound.samples[c] + first);
    }
  }
  return sound;
}

Sound read_mended_sound(const File& file, const Warn& warn) {
  Sound sound = read_sound(file);
  if (sound.truncated) warn(file.name() + " is cut short");
  std::ranges::for_each(sound.doubts, warn);
  if (const int wild = zero_wild_values(sound.samples.rows(), kLargestSample))
    warn(fmt::format("{}: took {} as zero, for not being finite", file.name(),
                     counted(wild, "sample")));
  return sound;
}

void check_responses(Sound& sound, const File& file) {
  if (sound.truncated) fail("{} is cut short", file.name());
  if (zero_wild_values(sound.samples.rows(), kLargestSample) > 0 ||
      peak_of(sound.samples.rows()) == 0)
    fail("{} is silent, or has samples that are not finite", file.name());
}

RowBuffer resample_responses(const Sound& sound, double rate) {
  RowBuffer responses;
  for (int c = 0; c < sound.samples.count(); ++c) {
    const Floats row = resample(sound.samples.row(c), sound.rate, rate);
    if (c == 0) responses = RowBuffer(sound.samples.count(), static_cast<int>(row.size()));
    kernels().scale(row.data(), static_cast<float>(sound.rate / rate), responses[c],
                    responses.width());
  }
  return responses;
}

RowBuffer read_responses(const File& file, double rate) {
  Sound sound = read_sound(file);
  check_responses(sound, file);
  return resample_responses(sound, rate);
}

}  // namespace earfield
