#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "engine/host/devices/audio_device.h"
#include "engine/text/user_error.h"

namespace earfield {

/// Keeps a device open: a thread of its own notices when it is lost, and opens it again when it
/// returns.
class DeviceKeeper {
 public:
  /// Opens the device without starting it. Throws UserError. `set_period` is called before each
  /// start, when no callback is running.
  DeviceKeeper(StreamRequest request, AudioStream::Callback callback,
               std::function<void(int)> set_period, Warn warn);

  void start();

  const StreamRequest& request() const { return request_; }
  int period() const { return period_; }
  int latency() const { return latency_; }
  bool lost() const { return lost_; }
  int losses() const { return losses_; }

 private:
  void open();
  void watch(const std::stop_token& stop);

  StreamRequest request_;
  AudioStream::Callback callback_;
  std::function<void(int)> set_period_;
  Warn warn_;
  std::unique_ptr<AudioStream> stream_;
  std::atomic<int> period_ = 0;
  std::atomic<int> latency_ = 0;
  std::atomic<bool> lost_ = false;
  std::atomic<int> losses_ = 0;
  std::jthread watcher_;
};

}  // namespace earfield
