#include "tools/cli/publish/transport_packer.h"

#include "engine/io/byte_source.h"
#include "tools/server/packet_hub.h"

namespace earfield {
namespace {

constexpr int kPacketsEachSecond = OpusPacker::kRate / OpusPacker::kFrames;

}  // namespace

TransportPacker::TransportPacker(const TransportFormat& format, double rate, int kilobits,
                                 Sink sink)
    : starts_(format.places),
      places_(starts_),
      decoded_(format.decoder.count() > 0),
      rate_(rate),
      packet_bytes_(1000 * kilobits / 8 / kPacketsEachSecond - static_cast<int>(framed("").size())),
      sink_(std::move(sink)),
      opus_(format.channels),
      frames_(format.channels, OpusPacker::kFrames) {
  // With room for each stream's length, and for its place if that can change.
  const int least = format.channels * (OpusPacker::kLeastBitRate + 800) / 1000 +
                    (format.may_move ? static_cast<int>(starts_.size()) * 64 / 10 : 0) + 4;
  if (kilobits < least)
    fail("{} take a --bit-rate of {} or more; or send fewer, as with --ambix 1",
         counted(format.channels, "channel"), least);
  if (rate != OpusPacker::kRate) resampler_.emplace(format.channels, rate, OpusPacker::kRate);
}

void TransportPacker::push(ConstRows rows, const Plan& plan, std::int64_t tick) {
  locate(plan, tick);
  pushed_ += rows.width;
  take(resampler_ ? resampler_->process(rows, rows.width).rows() : rows);
}

void TransportPacker::locate(const Plan& plan, std::int64_t tick) {
  const Edge& edge = *plan.outputs[0];
  const auto& mount = edge.stream().mount;
  const double seconds = static_cast<double>(tick * plan.tick() - edge.latency()) / rate_;
  for (std::size_t s = 0; s < places_.size(); ++s) {
    const bool fixed = decoded_ || starts_[s] == TransportFormat::kWithTheHead;
    places_[s] = fixed ? starts_[s] : edge.stream().channels[s].place_at(tick, edge.latency());
    if (mount && mount->wearer)
      places_[s].vector = mount->wearer->at(seconds).orientation * places_[s].vector;
  }
}

void TransportPacker::take(ConstRows rows) {
  for (int done = 0; done < rows.width;) {
    const int count = std::min(rows.width - done, frames_.width() - filled_);
    for (int c = 0; c < rows.count; ++c) std::copy_n(rows[c] + done, count, frames_[c] + filled_);
    done += count;
    filled_ = (filled_ + count) % frames_.width();
    if (filled_ == 0) send();
  }
}

void TransportPacker::send() {
  std::string packet(1, '\0');
  if (places_ != starts_) {
    packet[0] = static_cast<char>(places_.size());
    for (const Place& place : places_) {
      const auto [x, y, z] = place.vector;
      for (const double value : {x, y, z, place.is_position() ? 1.0 : 0.0})
        packet += little_endian_bytes(std::bit_cast<std::uint32_t>(static_cast<float>(value)),
                                      sizeof(float));
    }
  }
  packet += opus_.pack(frames_.rows(), packet_bytes_ - static_cast<int>(packet.size()));
  sink_(framed(packet));
  sent_ += OpusPacker::kFrames;
}

void TransportPacker::finish() {
  const double end = static_cast<double>(pushed_) * OpusPacker::kRate / rate_ + OpusPacker::kDelay;
  const RowBuffer silence(frames_.count(), 16);
  while (static_cast<double>(sent_) < end)
    take(resampler_ ? resampler_->process(silence.rows(), silence.width()).rows() : silence.rows());
}

}  // namespace earfield
