// The formats that libsndfile decodes from a whole file.

#include <array>
#include <cstdlib>

#include "engine/graph/channel_labels.h"
#include "engine/io/sample_chunk.h"
#include "engine/io/sndfile_input.h"
#include "engine/io/sound_decoder.h"

namespace earfield {
namespace {

/// Holds a header's tags, or an Ogg page.
constexpr int kBytesSearched = 1 << 17;
constexpr int kMostSurroundChannels = 8;

/// The format gives each number of channels a layout, unless a tag gives another.
Names flac_speakers(ByteSource& bytes, int channels) {
  constexpr std::string_view kTag = "waveformatextensible_channel_mask=";
  constexpr std::array<unsigned, kMostSurroundChannels> kMasks{0x4,  0x3,  0x7,   0x33,
                                                               0x37, 0x3F, 0x70F, 0x63F};
  const std::string start = lower_case(bytes.peek(0, kBytesSearched));
  const std::size_t tag = start.find(kTag);
  if (tag == std::string::npos || tag < 4) return speakers_in_mask(kMasks.at(channels - 1));
  const std::size_t length = little_endian(bytes.peek(static_cast<std::int64_t>(tag) - 4, 4));
  const std::string mask = start.substr(tag + kTag.size(), length - kTag.size());
  return speakers_in_mask(std::strtoul(mask.c_str(), nullptr, 16));
}

struct OggEnd {
  /// The first and last pages are of different streams: it is chained, or has a picture.
  bool several_streams = false;
  bool finished = true;

  static OggEnd of(ByteSource& ogg) {
    constexpr int kFlagsOffset = 5;
    constexpr int kEndOfStream = 4;
    constexpr int kSerialOffset = 14;
    // It ends in the number of segments, whose lengths follow.
    constexpr int kHeaderSize = 27;
    const std::string end =
        ogg.peek(std::max<std::int64_t>(*ogg.size() - kBytesSearched, 0), kBytesSearched);
    const std::size_t page = end.rfind(std::string_view("OggS\0", 5));
    if (page == std::string::npos || page + kHeaderSize > end.size()) return {false, false};
    std::size_t page_end = page + kHeaderSize;
    for (const unsigned char length :
         end.substr(page_end, static_cast<unsigned char>(end[page_end - 1])))
      page_end += 1 + length;
    return {end.substr(page + kSerialOffset, 4) != ogg.peek(kSerialOffset, 4),
            (end[page + kFlagsOffset] & kEndOfStream) != 0 && page_end <= end.size()};
  }
};

class CompressedDecoder final : public SoundDecoder {
 public:
  explicit CompressedDecoder(ByteSource& bytes)
      : bytes_(bytes), input_(std::bind_front(&ByteSource::read, &bytes), *bytes.size()) {
    if (!opened()) return;
    const SF_INFO& info = input_.info();
    facts = {info.samplerate, info.channels, info.frames == SF_COUNT_MAX ? 0 : info.frames,
             is(SF_FORMAT_FLAC) ? flac_speakers(bytes, info.channels) : input_.labels()};
    if (is(SF_FORMAT_OGG)) ogg_end_ = OggEnd::of(bytes);
    facts.truncated = !ogg_end_.finished;
    if (const auto chunk = SampleChunk::find(bytes); chunk && chunk->declared_size()) {
      facts.truncated = chunk->real_size() < chunk->declared_size();
      if (chunk->real_size() > chunk->declared_size())
        facts.doubts.push_back(fmt::format(
            "{} goes on past the length in its header, and the rest is not read; 'ffmpeg "
            "-ignore_length 1 -i FILE whole.wav' recovers a WAV",
            bytes.name()));
    }
  }

  bool opened() const { return input_.file() != nullptr; }
  bool is(int container) const { return (input_.info().format & SF_FORMAT_TYPEMASK) == container; }

  /// What would go wrong with the file here, and not in ffmpeg; empty if nothing would.
  std::string shortcoming() const {
    if ((input_.info().format & SF_FORMAT_SUBMASK) == SF_FORMAT_MPEG_LAYER_III)
      return "its length is an estimate, and its end may be missing";
    if (ogg_end_.several_streams) return "only the first of its streams is read";
    return has_surround_order()
               ? "most encoders reorder an Ogg file's channels, and these are taken as they lie"
               : "";
  }

  /// The format puts 3 to 8 channels in an order of its own, which libsndfile and SoX ignore.
  bool has_surround_order() const {
    return is(SF_FORMAT_OGG) && facts.channels > 2 && facts.channels <= kMostSurroundChannels &&
           !is_by("ENCODER=libsndfile") && !is_by("Processed by SoX");
  }
  bool is_by(std::string_view encoder) const {
    return bytes_.peek(0, kBytesSearched).find(encoder) != std::string::npos;
  }

  bool seek(std::int64_t frame) override { return input_.seek(decoded_ = frame); }

  int decode(std::span<float> samples) override {
    const int frames = input_.decode(samples);
    decoded_ += frames;
    const bool damaged = sf_error(input_.file()) != SF_ERR_NO_ERROR;
    if (frames == 0 && (decoded_ < facts.frames || (damaged && facts.frames == 0)))
      facts.truncated = true;
    return frames;
  }

 private:
  ByteSource& bytes_;
  SndfileInput input_;
  OggEnd ogg_end_;
  std::int64_t decoded_ = 0;
};

}  // namespace

std::unique_ptr<SoundDecoder> open_compressed(ByteSource& bytes) {
  if (auto mp3 = open_mp3(bytes)) return mp3;
  auto decoder = std::make_unique<CompressedDecoder>(bytes);
  if (!decoder->opened()) return nullptr;
  if (const std::string shortcoming = decoder->shortcoming(); !shortcoming.empty()) {
    try {
      auto other = open_with_ffmpeg(bytes);
      if (decoder->has_surround_order() && !decoder->is_by("Lavc"))
        other->facts.doubts.push_back(fmt::format(
            "{} is taken to have Ogg's order of surround channels, which is put into WAV's",
            bytes.name()));
      return other;
    } catch (const FfmpegMissing&) {
      decoder->facts.doubts.push_back(
          fmt::format("{}: {}; installing ffmpeg mends that", bytes.name(), shortcoming));
    }
  }
  return decoder;
}

}  // namespace earfield
