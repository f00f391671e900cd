// Any bytes as a sound file's header, an MP4's boxes, and a layout of loudspeakers.

#include <cstdint>

#include "engine/graph/channel_labels.h"
#include "engine/io/mp4_spatial.h"
#include "engine/io/sound_decoder.h"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace earfield;
  const std::string text(data, data + size);
  Files files;
  files.add("input", text);
  try {
    ByteSource bytes(File(files, "input"));
    find_spatial_audio(bytes);
    // Without ffmpeg, to which `open_compressed` hands some Ogg and WAV files.
    std::unique_ptr<SoundDecoder> decoder = open_pcm(bytes);
    if (!decoder) decoder = text.starts_with("fLaC") ? open_compressed(bytes) : open_mp3(bytes);
    if (decoder) {
      std::vector<float> samples(std::size_t{256} * decoder->facts.channels);
      for (int block = 0; block < 100 && decoder->decode(samples) > 0;) ++block;
      speaker_directions(decoder->facts.labels);
      AmbisonicChannels::among(decoder->facts.labels);
    }
    speaker_directions(speakers_in_layout(text));
  } catch (const UserError&) {
    // A refusal is a right answer.
  }
  return 0;
}
