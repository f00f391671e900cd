#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

namespace earfield {

/// A packet on the wire or in a file: its length in four bytes, and then itself.
std::string framed(const std::string& packet);

/// Hands one stream of packets to many readers, each at its own pace. The writer never waits for
/// them: a reader that falls behind skips to the present. Any thread but the audio thread.
class PacketHub {
 public:
  /// Gives all the packets since its last call, after a short wait if there are none; and nothing
  /// once the stream has ended. It must not outlive the hub.
  using Reader = std::function<std::optional<std::string>()>;

  explicit PacketHub(int most_readers) : most_readers_(most_readers) {}

  void publish(std::string packet);
  /// Ends the stream for those who are reading it now.
  void dismiss_readers();

  /// Empty if there is no room for another.
  Reader join();
  int readers() const;
  int most_readers() const { return most_readers_; }

 private:
  struct Seat;

  int most_readers_;
  mutable std::mutex mutex_;
  std::condition_variable arrived_;
  std::deque<std::string> recent_;
  std::int64_t published_ = 0;
  int dismissals_ = 0;
  int readers_ = 0;
};

}  // namespace earfield
