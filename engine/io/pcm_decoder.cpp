// Uncompressed samples. libsndfile reads the header for their format alone, and then converts them
// as a raw stream, since it would stop where the header says.

#include <bit>
#include <map>

#include "engine/graph/channel_labels.h"
#include "engine/io/sample_chunk.h"
#include "engine/io/sndfile_input.h"
#include "engine/io/sound_decoder.h"

namespace earfield {
namespace {

/// 0 if the encoding is compressed.
int bytes_in_sample(int format) {
  static const std::map<int, int> sizes{
      {SF_FORMAT_PCM_S8, 1}, {SF_FORMAT_PCM_U8, 1}, {SF_FORMAT_ULAW, 1},
      {SF_FORMAT_ALAW, 1},   {SF_FORMAT_PCM_16, 2}, {SF_FORMAT_PCM_24, 3},
      {SF_FORMAT_PCM_32, 4}, {SF_FORMAT_FLOAT, 4},  {SF_FORMAT_DOUBLE, 8}};
  const auto found = sizes.find(format & SF_FORMAT_SUBMASK);
  return found == sizes.end() ? 0 : found->second;
}

SF_INFO raw_format(const SndfileInput& header) {
  const bool swapped = sf_command(header.file(), SFC_RAW_DATA_NEEDS_ENDSWAP, nullptr, 0) != 0;
  const bool little = swapped != (std::endian::native == std::endian::little);
  return {.samplerate = header.info().samplerate,
          .channels = header.info().channels,
          .format = SF_FORMAT_RAW | (header.info().format & SF_FORMAT_SUBMASK) |
                    (little ? SF_ENDIAN_LITTLE : SF_ENDIAN_BIG)};
}

/// From Core Audio's channel layout in a CAF or AIFF, of which libsndfile knows only some.
Names core_audio_speakers(const std::string& header) {
  static const std::map<std::uint64_t, std::string> layouts{
      {108, "quad"},
      {117, "5.0"},
      {132, "quad"},
      {121, "5.1"},
      {125, "FL FR FC LFE SL SR BC"},
      {128, "FL FR FC LFE SL SR BL BR"},
      {192, "FL FR FC LFE SL SR BL BR TFL TFR TBL TBR"}};
  constexpr std::uint64_t kByBitmap = 1;
  const bool aiff = header.starts_with("FORM");
  const std::size_t chunk = header.find(aiff ? "CHAN" : "chan");
  if ((!aiff && !header.starts_with("caff")) || chunk == std::string::npos ||
      chunk + 20 > header.size())
    return {};
  const std::string body = header.substr(chunk + (aiff ? 8 : 12), 8);
  const std::uint64_t tag = big_endian(body.substr(0, 2));
  if (tag == kByBitmap) return speakers_in_mask(big_endian(body.substr(4)));
  // ffmpeg writes these tags over channels that are in WAV's order.
  const bool by_ffmpeg =
      aiff ? chunk < header.find("COMM") : header.find("Lavf") != std::string::npos;
  if (by_ffmpeg && (tag == 125 || tag == 128))
    return speakers_in_layout(tag == 125 ? "6.1" : "7.1");
  return layouts.contains(tag) ? speakers_in_layout(layouts.at(tag)) : Names();
}

class PcmDecoder final : public SoundDecoder {
 public:
  PcmDecoder(const ByteSource& bytes, SampleChunk chunk, const SndfileInput& header)
      : name_(bytes.name()),
        piped_(!bytes.size()),
        frame_size_(bytes_in_sample(header.info().format) * header.info().channels),
        chunk_(std::move(chunk)),
        samples_(std::bind_front(&SampleChunk::read, &chunk_), INT64_MAX / 2, raw_format(header)) {
    facts = {header.info().samplerate, header.info().channels,
             chunk_.real_size().value_or(0) / frame_size_, header.labels()};
    if (const Names speakers = core_audio_speakers(chunk_.empty_file()); !speakers.empty())
      facts.labels = speakers;
    judge_length();
  }

  bool opened() const { return samples_.file() != nullptr; }

  int decode(std::span<float> samples) override {
    const int frames = samples_.decode(samples);
    if (frames == 0) judge_length();
    return frames;
  }

  bool seek(std::int64_t frame) override { return !piped_ && samples_.seek(frame); }

 private:
  void judge_length() {
    if (!chunk_.real_size() || std::exchange(judged_, true)) return;
    if (chunk_.followed_by_another())
      facts.doubts.push_back(
          fmt::format("{} has a second sound file after the first, which is not read", name_));
    const std::int64_t real = *chunk_.real_size() / frame_size_;
    const std::int64_t declared =
        chunk_.declared_size().value_or(*chunk_.real_size()) / frame_size_;
    facts.truncated = real < declared;
    if (real <= declared || (piped_ && declared == 0)) return;
    const double rate = facts.rate;
    facts.doubts.push_back(
        fmt::format("the header of {} gives {:.3f} s, but the sound goes on; read all {:.3f} s",
                    name_, static_cast<double>(declared) / rate, static_cast<double>(real) / rate));
  }

  std::string name_;
  bool piped_;
  int frame_size_;
  SampleChunk chunk_;
  SndfileInput samples_;
  bool judged_ = false;
};

}  // namespace

std::unique_ptr<SoundDecoder> open_pcm(ByteSource& bytes) {
  const auto chunk = SampleChunk::find(bytes);
  if (!chunk) return nullptr;
  const std::string& empty = chunk->empty_file();
  const SndfileInput header(
      [&](std::int64_t offset, std::span<char> to) {
        return empty.copy(to.data(), to.size(), offset);
      },
      std::ssize(empty));
  if (header.file() == nullptr || bytes_in_sample(header.info().format) == 0) return nullptr;
  auto decoder = std::make_unique<PcmDecoder>(bytes, *chunk, header);
  return decoder->opened() ? std::move(decoder) : nullptr;
}

}  // namespace earfield
