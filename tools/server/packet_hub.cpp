#include "tools/server/packet_hub.h"

#include "engine/io/byte_source.h"

namespace earfield {
namespace {

constexpr int kRecentPackets = 50;
constexpr std::chrono::milliseconds kLongestWaitForPacket{250};

}  // namespace

std::string framed(const std::string& packet) {
  return little_endian_bytes(packet.size(), 4) + packet;
}

struct PacketHub::Seat {
  /// With the hub's lock held.
  explicit Seat(PacketHub& owner) : hub(owner), next(hub.published_), dismissals(hub.dismissals_) {
    ++hub.readers_;
  }
  ~Seat() {
    const std::lock_guard lock(hub.mutex_);
    --hub.readers_;
  }
  Seat(const Seat&) = delete;
  Seat& operator=(const Seat&) = delete;

  std::optional<std::string> read() {
    std::unique_lock lock(hub.mutex_);
    hub.arrived_.wait_for(lock, kLongestWaitForPacket, [&] { return next < hub.published_; });
    if (dismissals != hub.dismissals_) return {};
    if (hub.published_ - next > std::ssize(hub.recent_)) next = hub.published_ - 1;
    std::string packets;
    for (; next < hub.published_; ++next) packets += hub.recent_.end()[next - hub.published_];
    return packets;
  }

  PacketHub& hub;
  std::int64_t next;
  int dismissals;
};

void PacketHub::publish(std::string packet) {
  const std::lock_guard lock(mutex_);
  recent_.push_back(std::move(packet));
  if (recent_.size() > kRecentPackets) recent_.pop_front();
  ++published_;
  arrived_.notify_all();
}

void PacketHub::dismiss_readers() {
  const std::lock_guard lock(mutex_);
  ++dismissals_;
}

PacketHub::Reader PacketHub::join() {
  const std::lock_guard lock(mutex_);
  if (readers_ == most_readers_) return {};
  return [seat = std::make_shared<Seat>(*this)] { return seat->read(); };
}

int PacketHub::readers() const {
  const std::lock_guard lock(mutex_);
  return readers_;
}

}  // namespace earfield
