#pragma once

#include <atomic>
#include <memory>
#include <thread>

#include "engine/host/devices/audio_device.h"
#include "engine/host/devices/stream_link.h"

namespace earfield {

/// Keeps a stream open: it notices when a device is lost, and opens the same one when it returns.
class DeviceKeeper {
 public:
  /// What a device that does not start means.
  enum class Absence { error, loss };

  /// Returns once the client is being called. Throws UserError, after the time limit at the
  /// latest. `warn` is called from a thread of its own.
  DeviceKeeper(StreamRequest request, StreamClient client, Warn warn,
               Absence absence = Absence::error);
  ~DeviceKeeper() { close(); }

  /// The client is not called again. Other threads may go on asking what is below.
  void close();

  const StreamRequest& request() const;
  const StreamLink& link() const;
  int period() const { return link().period(); }
  /// As AudioStream has it.
  int latency() const;
  bool lost() const { return lost_; }
  int losses() const { return losses_; }

 private:
  class Attendant;

  void await_sound();
  void watch(const std::stop_token& stop);

  /// Shared with its thread, which outlives this object if a server never lets it go.
  std::shared_ptr<Attendant> attendant_;
  Warn warn_;
  std::atomic<bool> lost_ = false;
  std::atomic<int> losses_ = 0;
  std::jthread watcher_;
};

}  // namespace earfield
