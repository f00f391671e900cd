#pragma once

#include <functional>

#include "engine/dsp/resample.h"
#include "engine/graph/plan.h"
#include "engine/io/opus_packer.h"
#include "tools/cli/publish/transport_format.h"

namespace earfield {

/// Turns the output of an analysis into framed packets of 20 ms. One holds a byte that counts its
/// places, those as four floats each, and Opus. It has places only while some source has moved.
class TransportPacker {
 public:
  using Sink = std::function<void(const std::string&)>;
  static constexpr int kUsualKilobits = 1500;

  /// Throws UserError if the bit rate is too low for so many channels.
  TransportPacker(const TransportFormat& format, double rate, int kilobits, Sink sink);

  /// `rows` left `plan` in its tick number `tick`.
  void push(ConstRows rows, const Plan& plan, std::int64_t tick);
  /// Sends all that is held back.
  void finish();

 private:
  void locate(const Plan& plan, std::int64_t tick);
  void take(ConstRows rows);
  void send();

  std::vector<Place> starts_;
  std::vector<Place> places_;
  bool decoded_;
  double rate_;
  int packet_bytes_;
  Sink sink_;
  std::optional<Resampler> resampler_;
  OpusPacker opus_;
  RowBuffer frames_;
  int filled_ = 0;
  std::int64_t pushed_ = 0;
  std::int64_t sent_ = 0;
};

}  // namespace earfield
