#pragma once

#include <algorithm>
#include <atomic>
#include <utility>

#include "engine/host/devices/audio_device.h"

namespace earfield {

/// One side of a device, which a thread of its own reads or writes in interleaved floats.
class Endpoint {
 public:
  struct Format {
    int channels = 0;
    int rate = 0;
    int period = 0;
  };

  virtual ~Endpoint() = default;
  const Format& format() const { return format_; }

  // That thread.

  /// Returns how many frames can be transferred: any for an input, and at least a period for an
  /// output. Gives up with 0 after kPatienceMs, and after an error.
  virtual int wait() noexcept = 0;
  virtual void transfer(float* frames, int count) noexcept = 0;
  /// The seconds between now and the converter, for the frame that was transferred last.
  virtual double latency() noexcept = 0;
  bool take_xrun() noexcept { return std::exchange(xrun_, false); }

  /// Any thread. Null until the first error, which is also the last.
  const char* error() const noexcept { return error_; }

 protected:
  static constexpr int kPatienceMs = 100;

  void set_format(Format format) { format_ = format; }
  void note_xrun() noexcept { xrun_ = true; }
  /// `text` is static.
  void note_error(const char* text) noexcept {
    if (error() == nullptr) error_ = text;
  }

 private:
  Format format_;
  bool xrun_ = false;
  std::atomic<const char*> error_ = nullptr;
};

/// Opens a device's side with at least the channels that the wiring reaches. An output must have
/// the rate; an input keeps its own, with a period that is about as long. Throws UserError.
using OpenEndpoint = std::unique_ptr<Endpoint> (*)(const Wiring& wiring, int rate, int period);

/// A stream of two endpoints, each with its own thread, rate and clock. The output's thread calls
/// the client.
std::unique_ptr<AudioStream> open_bridged(const StreamRequest& request, StreamLink& link,
                                          OpenEndpoint open);

/// A period of the same length at another rate.
constexpr int period_at(int other_rate, int rate, int period) {
  return std::max(8, static_cast<int>(std::int64_t{period} * other_rate / rate));
}

}  // namespace earfield
