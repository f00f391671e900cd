#include "engine/host/devices/device_keeper.h"

#include <condition_variable>

namespace earfield {
namespace {

constexpr std::chrono::milliseconds kInterval{250};
/// A second and a half: longer than any period, or any pause of a busy machine.
constexpr int kIdleIntervalsUntilLost = 6;

}  // namespace

DeviceKeeper::DeviceKeeper(StreamRequest request, AudioStream::Callback callback,
                           std::function<void(int)> set_period, Warn warn)
    : request_(std::move(request)),
      callback_(std::move(callback)),
      set_period_(std::move(set_period)),
      warn_(std::move(warn)) {
  open();
}

void DeviceKeeper::open() {
  stream_ = std::make_unique<AudioStream>(request_, callback_);
  period_ = stream_->period();
  latency_ = stream_->latency();
  set_period_(period_);
}

void DeviceKeeper::start() {
  stream_->start();
  watcher_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
}

void DeviceKeeper::watch(const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any alarm;
  std::string last_failure;
  for (int idle = 0;
       !alarm.wait_for(lock, stop, kInterval, [&] { return stop.stop_requested(); });) {
    if (stream_ && stream_->made_progress()) {
      idle = 0;
      if (lost_.exchange(false))
        warn_(fmt::format("the device '{}' is back", request_.output_device));
      continue;
    }
    if (stream_ && ++idle < kIdleIntervalsUntilLost) continue;
    if (!lost_.exchange(true)) {
      ++losses_;
      warn_(
          fmt::format("the device '{}' is lost; waiting for it to return", request_.output_device));
    }
    try {
      idle = 0;
      stream_.reset();
      open();
      stream_->start();
    } catch (const UserError& error) {
      stream_.reset();
      if (std::exchange(last_failure, error.what()) != error.what()) warn_(last_failure);
    }
  }
}

}  // namespace earfield
