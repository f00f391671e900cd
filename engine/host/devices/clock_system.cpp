// No sound system at all: the machine's clock paces the periods, and their sound goes nowhere.

#include <thread>

#include "engine/host/devices/sound_systems.h"
#include "engine/host/devices/stream_link.h"

namespace earfield {
namespace {

/// After a shorter stall it catches up, which those who listen in a browser need not notice.
constexpr std::chrono::milliseconds kLongestCatchUp{500};

class ClockStream final : public AudioStream {
 public:
  ClockStream(const StreamRequest& request, StreamLink& link)
      : in_(request.input.count(), request.period), out_(request.output.count(), request.period) {
    link.set_period(request.period);
    const std::chrono::duration<double> period(1.0 * request.period / request.rate);
    thread_ = std::jthread([this, period, &link](const std::stop_token& stop) {
      using Clock = std::chrono::steady_clock;
      for (auto due = Clock::now() + period; !stop.stop_requested(); due += period) {
        std::this_thread::sleep_until(due);
        if (Clock::now() - due > kLongestCatchUp) {
          due = Clock::now();
          link.note_xrun();
        }
        link.process(in_.rows(), out_.rows());
      }
    });
  }

  int latency() override { return 0; }
  std::string tend() override { return ""; }

 private:
  RowBuffer in_;
  RowBuffer out_;
  std::jthread thread_;
};

std::vector<DeviceInfo> clock_devices(const Names& /*sought*/, bool /*only*/) {
  return {{.name = "no device",
           .id = "none",
           .channels = 1024,
           .rate = 48000,
           .rates = {kCommonRates.begin(), kCommonRates.end()},
           .is_default = true}};
}

std::unique_ptr<AudioStream> open_clock(StreamRequest& request, StreamLink& link) {
  return std::make_unique<ClockStream>(request, link);
}

}  // namespace

SoundSystem clock_system() { return {kNoSoundSystem, clock_devices, open_clock}; }

}  // namespace earfield
