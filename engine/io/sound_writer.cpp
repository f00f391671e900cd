#include <array>
#include <cmath>
#include <fstream>
#include <utility>

#include <sndfile.h>

#include "engine/io/byte_source.h"
#include "engine/io/media_encoder.h"
#include "engine/io/sound_file.h"
#include "engine/io/sound_outlet.h"
#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {
namespace {

struct Container {
  std::string_view name;
  int format;
  int deepest;
};

constexpr auto kContainers = std::to_array<Container>({
    {".wav", SF_FORMAT_RF64, SF_FORMAT_FLOAT},
    {".flac", SF_FORMAT_FLAC, SF_FORMAT_PCM_24},
    {".aiff", SF_FORMAT_AIFF, SF_FORMAT_FLOAT},
    {".aif", SF_FORMAT_AIFF, SF_FORMAT_FLOAT},
    {".caf", SF_FORMAT_CAF, SF_FORMAT_FLOAT},
    {".w64", SF_FORMAT_W64, SF_FORMAT_FLOAT},
    {".ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},
});

SF_INFO describe(const std::filesystem::path& path, const SoundFormat& format) {
  const std::string extension =
      path.has_extension() ? lower_case(path.extension().string()) : ".wav";
  const auto* container = std::ranges::find(kContainers, extension, &Container::name);
  if (container == kContainers.end()) {
    Names known = names_of(kContainers);
    std::ranges::copy(MediaEncoder::extensions(), std::back_inserter(known));
    fail("cannot write {}: unknown format '{}'; {}", path.string(), extension,
         suggestion(extension, known));
  }
  const std::array<int, 5> encodings{container->deepest, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24,
                                     SF_FORMAT_PCM_32, SF_FORMAT_FLOAT};
  SF_INFO info{};
  info.samplerate = format.rate;
  info.channels = format.channels;
  info.format = container->format | encodings[static_cast<int>(format.depth)];
  // Vorbis takes more than two channels for surround, and low-passes the one that would be bass.
  if (sf_format_check(&info) == 0 || (container->format == SF_FORMAT_OGG && format.channels > 2)) {
    fail("cannot write {}: {} does not hold {} at that depth; use .wav", path.string(), extension,
         counted(format.channels, "channel"));
  }
  return info;
}

/// libsndfile labels four, six or eight channels as loudspeakers, with no way to say that they are
/// not; a player would then mix some of them away.
void write_channel_mask(const std::filesystem::path& path, std::uint32_t mask) {
  constexpr std::size_t kMaskOffset = 28;
  std::error_code ignored;
  if (!is_regular_file(path, ignored)) return;
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  std::string header(100, '\0');
  file.read(header.data(), std::ssize(header));
  const std::size_t chunk = header.find("fmt ");
  if (header.substr(8, 4) != "WAVE" || chunk == std::string::npos ||
      header.substr(chunk + 8, 2) != "\xfe\xff")
    return;
  file.clear();
  file.seekp(static_cast<std::streamoff>(chunk + kMaskOffset));
  file << little_endian_bytes(mask, sizeof mask);
}

}  // namespace

SoundWriter::SoundWriter(const std::filesystem::path& path, SoundFormat format, int block,
                         Mode mode)
    : name_(path.string()),
      channels_(format.channels),
      channel_mask_(format.channel_mask),
      interleaved_(static_cast<std::size_t>(block) * channels_) {
  if (std::ranges::count(MediaEncoder::extensions(), lower_case(path.extension().string())) > 0) {
    if (is_stream(path) || mode == Mode::recording)
      fail("cannot write {}: that format is only for a finished file; use .wav", name_);
    encoder_ = std::make_shared<MediaEncoder>(path, pending_.emplace(path).path(), format);
    format.depth = encoder_->depth();
  }
  const SF_INFO info = describe(encoder_ ? "-" : path, format);
  clips_ = (info.format & SF_FORMAT_SUBMASK) != SF_FORMAT_FLOAT;
  if (is_stream(path)) {
    if ((info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RF64)
      fail("{} is a pipe, which takes only WAV", name_);
  } else if (mode == Mode::whole && !pending_) {
    pending_.emplace(path);
  }
  outlet_ = encoder_ ? std::make_shared<SoundOutlet>(encoder_->take_pipe())
                     : std::make_shared<SoundOutlet>(pending_ ? pending_->path() : path);
  file_ = outlet_->open(info);
  require(file_ != nullptr);
  sf_command(file_.get(), SFC_RF64_AUTO_DOWNGRADE, nullptr, SF_TRUE);
  // The PEAK chunk holds a timestamp, so equal sound would give unequal files. RF64 starts
  // without one, and there this command would add it.
  if ((info.format & SF_FORMAT_TYPEMASK) != SF_FORMAT_RF64)
    sf_command(file_.get(), SFC_SET_ADD_PEAK_CHUNK, nullptr, SF_FALSE);
  if (clips_) sf_command(file_.get(), SFC_SET_CLIPPING, nullptr, SF_TRUE);
  if (mode == Mode::recording)
    sf_command(file_.get(), SFC_SET_UPDATE_HEADER_AUTO, nullptr, SF_TRUE);
}

void SoundWriter::write(ConstRows rows, int first, int count) {
  const int block = static_cast<int>(interleaved_.size()) / channels_;
  while (count > 0) {
    const int frames = std::min(count, block - buffered_);
    for (int c = 0; c < channels_; ++c) {
      const float* from = rows[c] + first;
      float* to = &interleaved_[buffered_ * channels_ + c];
      for (int n = 0; n < frames; ++n) to[n * channels_] = from[n];
    }
    first += frames;
    count -= frames;
    buffered_ += frames;
    if (buffered_ == block) flush();
  }
}

void SoundWriter::flush() {
  const int frames = std::exchange(buffered_, 0);
  peak_ = std::max(peak_, peak_of({interleaved_.data(), frames, channels_}));
  if (clips_) {
    clipped_ += std::count_if(interleaved_.begin(), interleaved_.begin() + frames * channels_,
                              [](float x) { return std::abs(x) > 1; });
  }
  // The Vorbis encoder keeps all that it is given on the stack.
  for (int first = 0; first < frames; first += kDefaultBlock) {
    const int count = std::min(kDefaultBlock, frames - first);
    require(sf_writef_float(file_.get(), &interleaved_[first * channels_], count) == count);
  }
}

void SoundWriter::require(bool success) const {
  if (encoder_ && outlet_->error() == EPIPE) encoder_->require_success();
  if (outlet_->error() != 0)
    fail("cannot write {}: {}", name_, std::generic_category().message(outlet_->error()));
  if (!success) fail("cannot write {}: {}", name_, sf_strerror(file_.get()));
}

void SoundWriter::finish() {
  if (!file_) return;
  flush();
  const int error = sf_close(file_.release());
  outlet_->close();
  require(error == 0);
  if (encoder_) encoder_->finish();
  if (channels_ > 2 && !outlet_->streams())
    write_channel_mask(pending_ ? pending_->path().string() : name_, channel_mask_);
}

Names SoundWriter::doubts() const { return encoder_ ? encoder_->doubts() : Names(); }

void SoundWriter::close() {
  finish();
  if (pending_) pending_->commit();
}

void write_sound(const std::filesystem::path& path, ConstRows samples, int rate) {
  SoundWriter writer(path, {rate, samples.count});
  writer.write(samples, 0, samples.width);
  writer.close();
}

}  // namespace earfield
