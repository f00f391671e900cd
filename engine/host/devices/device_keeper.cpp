#include "engine/host/devices/device_keeper.h"

#include <condition_variable>
#include <mutex>

namespace earfield {
namespace {

using namespace std::chrono_literals;

// Time without sound is counted in intervals, and not by the clock, so that a program that was
// itself suspended does not blame the device.
constexpr auto kInterval = 100ms;
/// Longer than any period, or any pause of a busy machine.
constexpr int kIdleIntervalsUntilLost = 15;
constexpr int kIdleIntervalsUntilReopened = 50;
constexpr auto kRetryInterval = 250ms;
constexpr auto kTimeToClose = 2s;

/// Counts the looks in a row at which a stream had played nothing more.
class IdleCount {
 public:
  explicit IdleCount(const StreamLink& link) : link_(link), periods_(link.periods()) {}

  int look() {
    const std::int64_t periods = link_.periods();
    return idle_ = std::exchange(periods_, periods) == periods ? idle_ + 1 : 0;
  }

 private:
  const StreamLink& link_;
  std::int64_t periods_;
  int idle_ = 0;
};

/// "'Headphones'", or "'UMA8' and 'Headphones'".
std::string devices_in(const StreamRequest& request) {
  const std::string output = "'" + request.output.device.name + "'";
  const std::string input = "'" + request.input.device.name + "'";
  if (!request.connect) return "JACK";
  return request.input.count() == 0 || input == output ? output : input + " and " + output;
}

std::string standstill_of(const StreamRequest& request) {
  return "no sound passes through " + devices_in(request);
}

}  // namespace

/// Makes all the calls into the sound system, on one thread, since any of them may never return.
class DeviceKeeper::Attendant {
 public:
  Attendant(StreamRequest wanted, StreamClient client)
      : request(std::move(wanted)), link(std::move(client)) {}

  void run() {
    StreamRequest current = request;
    do {
      // Outside the `try`, so that the trouble is known even if closing hangs.
      std::unique_ptr<AudioStream> stream;
      try {
        stream = open_stream(current, link);
        attend(*stream);
      } catch (const std::exception& error) {
        note(error.what(), std::current_exception());
      }
    } while (rest(kRetryInterval));
    const std::lock_guard lock(mutex_);
    finished_ = true;
    changed_.notify_all();
  }

  /// Lets go of the client at once, and gives the stream a while to close.
  void dismiss() {
    link.cut();
    std::unique_lock lock(mutex_);
    dismissed_ = true;
    changed_.notify_all();
    changed_.wait_for(lock, kTimeToClose, [&] { return finished_; });
  }

  /// Empty while the stream is open and has its devices.
  std::string trouble() const {
    const std::lock_guard lock(mutex_);
    return trouble_;
  }

  void rethrow_failure() const {
    const std::lock_guard lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

  const StreamRequest request;
  StreamLink link;
  std::atomic<int> latency = 0;
  /// Whether sound has passed yet, so that `latency` is known.
  std::atomic<bool> playing = false;

 private:
  void attend(AudioStream& stream) {
    IdleCount idle(link);
    for (int waited = 0; rest(kInterval);) {
      const std::string missing = stream.tend();
      note(missing, nullptr);
      const bool played = idle.look() == 0;
      latency = stream.latency();
      if (played) playing = true;
      waited = played || !missing.empty() ? 0 : waited + 1;
      if (waited == kIdleIntervalsUntilReopened) throw DeviceAbsent(standstill_of(request));
    }
  }

  void note(const std::string& trouble, const std::exception_ptr& failure) {
    const std::lock_guard lock(mutex_);
    trouble_ = trouble;
    failure_ = failure;
  }

  /// False once it is dismissed.
  bool rest(std::chrono::milliseconds time) {
    std::unique_lock lock(mutex_);
    return !changed_.wait_for(lock, time, [&] { return dismissed_; });
  }

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::string trouble_;
  std::exception_ptr failure_;
  bool dismissed_ = false;
  bool finished_ = false;
};

DeviceKeeper::DeviceKeeper(StreamRequest request, StreamClient client, Warn warn, Absence absence)
    : attendant_(std::make_shared<Attendant>(std::move(request), std::move(client))),
      warn_(std::move(warn)) {
  std::thread(&Attendant::run, attendant_).detach();
  try {
    if (absence == Absence::error) await_sound();
    watcher_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
  } catch (...) {
    attendant_->dismiss();
    throw;
  }
}

void DeviceKeeper::close() {
  if (!watcher_.joinable()) return;
  watcher_ = {};
  attendant_->dismiss();
}

const StreamRequest& DeviceKeeper::request() const { return attendant_->request; }
const StreamLink& DeviceKeeper::link() const { return attendant_->link; }
int DeviceKeeper::latency() const { return attendant_->latency; }

void DeviceKeeper::await_sound() {
  constexpr auto kStep = 10ms;
  for (auto waited = 0ms; !attendant_->playing; waited += kStep) {
    attendant_->rethrow_failure();
    if (waited > kDeviceTimeLimit) {
      const std::string trouble = attendant_->trouble();
      throw DeviceAbsent(fmt::format("{} ({}) did not start in {} s{}", devices_in(request()),
                                     request().api(), kDeviceTimeLimit.count(),
                                     trouble.empty() ? "" : ": " + trouble));
    }
    std::this_thread::sleep_for(kStep);
  }
}

void DeviceKeeper::watch(const std::stop_token& stop) {
  IdleCount idle(link());
  std::string reported;
  for (; !stop.stop_requested(); std::this_thread::sleep_for(kInterval)) {
    const int intervals = idle.look();
    std::string trouble = attendant_->trouble();
    if (trouble.empty() && intervals == 0) {
      if (lost_.exchange(false)) warn_("the device is back: playing on " + devices_in(request()));
      continue;
    }
    if (trouble.empty() && (lost_ || intervals < kIdleIntervalsUntilLost)) continue;
    if (trouble.empty()) trouble = standstill_of(request());
    if (!lost_.exchange(true)) {
      ++losses_;
      warn_(fmt::format("the device is lost: {}; waiting for it to return", trouble));
    } else if (trouble != reported) {
      warn_(trouble);
    }
    reported = trouble;
  }
}

}  // namespace earfield
