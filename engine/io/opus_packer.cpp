#include "engine/io/opus_packer.h"

#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include <opus.h>

namespace earfield {
namespace {

constexpr int kBitsPerByteEachPacket = 8 * OpusPacker::kRate / OpusPacker::kFrames;
constexpr int kLeastOpusBytes = OpusPacker::kLeastBitRate / kBitsPerByteEachPacket;
constexpr int kMostOpusBytes = 192000 / kBitsPerByteEachPacket;
/// One bit a sample buys 6 dB, over the 15 kHz that matter.
constexpr double kBytesPerDecibel = 2 * 15000 / 6.0 / kBitsPerByteEachPacket;
/// What a stream's length takes at most.
constexpr int kLengthBytes = 2;

/// With the treble raised, or a bass would take all the bits.
double emphasised_decibels(std::span<const float> samples) {
  double energy = 1e-20;
  for (std::size_t n = 1; n < samples.size(); ++n)
    energy += std::pow(samples[n] - 0.85 * samples[n - 1], 2);
  return 10 * std::log10(energy);
}

std::vector<int> share_bytes(ConstRows frames, int bytes) {
  std::vector<double> levels(frames.count);
  for (int c = 0; c < frames.count; ++c) levels[c] = emphasised_decibels(frames.row(c));
  std::vector<int> shares(frames.count);
  const auto fill_to = [&](double water) {
    std::ranges::transform(levels, shares.begin(), [&](double level) {
      return std::clamp(static_cast<int>(kBytesPerDecibel * (level - water)), kLeastOpusBytes,
                        kMostOpusBytes);
    });
    return std::accumulate(shares.begin(), shares.end(), 0);
  };
  double low = -300;
  double high = 300;
  while (high - low > 0.01) {
    const double water = (low + high) / 2;
    (fill_to(water) > bytes ? low : high) = water;
  }
  fill_to(high);
  return shares;
}

/// The self-delimiting form of a packet with one frame has its length after the first byte: RFC
/// 6716, appendix B.
std::string frame_length(int bytes) {
  if (bytes < 252) return {static_cast<char>(bytes)};
  return {static_cast<char>(252 + bytes % 4), static_cast<char>((bytes - 252) / 4)};
}

}  // namespace

OpusPacker::OpusPacker(int channels) {
  for (int c = 0; c < channels; ++c) {
    OpusEncoder* encoder =
        opus_encoder_create(kRate, 1, OPUS_APPLICATION_RESTRICTED_LOWDELAY, nullptr);
    if (encoder == nullptr) throw std::bad_alloc();
    encoders_.emplace_back(encoder, opus_encoder_destroy);
    opus_encoder_ctl(encoder, OPUS_SET_BANDWIDTH(OPUS_BANDWIDTH_FULLBAND));
    opus_encoder_ctl(encoder, OPUS_SET_VBR_CONSTRAINT(0));
    // Beyond this it looks for pitch and speech, at twice the cost.
    opus_encoder_ctl(encoder, OPUS_SET_COMPLEXITY(4));
  }
}

std::string OpusPacker::pack(ConstRows frames, int bytes) {
  const std::vector<int> shares = share_bytes(frames, bytes - kLengthBytes * frames.count);
  std::string packet;
  std::array<unsigned char, kMostOpusBytes> stream{};
  for (int c = 0; c < frames.count; ++c) {
    OpusEncoder* encoder = encoders_[c].get();
    opus_encoder_ctl(encoder, OPUS_SET_BITRATE(shares[c] * kBitsPerByteEachPacket));
    const int size = opus_encode_float(encoder, frames[c], kFrames, stream.data(), shares[c]);
    if (size < 1 || stream[0] % 4 != 0) throw std::runtime_error("Opus did not give one frame");
    packet += static_cast<char>(stream[0]);
    if (c + 1 < frames.count) packet += frame_length(size - 1);
    packet.append(stream.begin() + 1, stream.begin() + size);
  }
  return packet;
}

}  // namespace earfield
