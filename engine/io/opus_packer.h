#pragma once

#include <memory>
#include <string>

#include "engine/dsp/rows.h"

struct OpusEncoder;

namespace earfield {

/// Codes channels as multistream Opus packets (RFC 7845), with a mono CELT stream for each.
///
/// The channels share the bits by reverse water-filling: in each packet a channel gets more for
/// each decibel that it is louder, which evens out the noise. No packet exceeds the bit rate.
class OpusPacker {
 public:
  static constexpr int kRate = 48000;
  static constexpr int kFrames = 960;
  /// Samples by which the decoded sound lags.
  static constexpr int kDelay = 120;
  /// Bits a second that each channel needs.
  static constexpr int kLeastBitRate = 12000;

  explicit OpusPacker(int channels);

  /// Of `kFrames` frames, in no more than `bytes`, unless those are too few for kLeastBitRate.
  std::string pack(ConstRows frames, int bytes);

 private:
  std::vector<std::unique_ptr<OpusEncoder, void (*)(OpusEncoder*)>> encoders_;
};

}  // namespace earfield
