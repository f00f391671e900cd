#include "engine/io/opus_packer.h"

#include <numeric>

#include <opus_multistream.h>

#include "tests/support/checks.h"
#include "tests/support/signals.h"

namespace earfield::test::opus_packer_test {
namespace {

/// Through libopus's own multistream decoder, with no delay.
RowBuffer through_opus(const RowBuffer& sound, int bytes) {
  std::vector<unsigned char> mapping(sound.count());
  std::iota(mapping.begin(), mapping.end(), 0);
  const std::unique_ptr<OpusMSDecoder, void (*)(OpusMSDecoder*)> decoder(
      opus_multistream_decoder_create(48000, sound.count(), sound.count(), 0, mapping.data(),
                                      nullptr),
      opus_multistream_decoder_destroy);
  OpusPacker packer(sound.count());
  RowBuffer back(sound.count(), sound.width());
  std::vector<float> interleaved(static_cast<std::size_t>(sound.count()) * OpusPacker::kFrames);
  for (int first = 0; first < sound.width(); first += OpusPacker::kFrames) {
    const std::string packet =
        packer.pack(stretch_of(sound.rows(), first, OpusPacker::kFrames).rows(), bytes);
    REQUIRE(std::ssize(packet) <= bytes);
    REQUIRE(opus_multistream_decode_float(decoder.get(),
                                          reinterpret_cast<const unsigned char*>(packet.data()),
                                          static_cast<int>(packet.size()), interleaved.data(),
                                          OpusPacker::kFrames, 0) == OpusPacker::kFrames);
    for (int i = 0; i < std::ssize(interleaved); ++i) {
      if (const int n = first + i / sound.count() - OpusPacker::kDelay; n >= 0)
        back[i % sound.count()][n] = interleaved[i];
    }
  }
  return back;
}

TEST_CASE("Opus packets keep to their size and their channels, and the loud get the bits") {
  // One channel is silent, and one is 40 dB above the rest and over full scale.
  RowBuffer sound = noise(12, 20 * OpusPacker::kFrames);
  std::ranges::fill(sound.row(11), 0.0F);
  for (int n = 0; n < sound.width(); ++n) sound[3][n] *= 100;
  const RowBuffer back = through_opus(sound, 800);
  CHECK(level(middle(back.row(11))) < -100);
  for (int c = 0; c < 11; ++c)
    CHECK(level(middle(back.row(c))) == Near{level(middle(sound.row(c))), 2});
  // An even share would be half a bit a sample, or 3 dB. Opus ends at 20 kHz, a sixth of the noise.
  CHECK(error(middle(back.row(3)), middle(sound.row(3))) < -6);
}

}  // namespace
}  // namespace earfield::test::opus_packer_test
