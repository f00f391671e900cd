#include "engine/host/devices/bridged_stream.h"

#include <cmath>
#include <thread>

#include <sched.h>
#include <sys/resource.h>

#include "engine/dsp/float_hygiene.h"
#include "engine/host/devices/clock_bridge.h"
#include "engine/host/devices/stream_link.h"

namespace earfield {
namespace {

/// Below the sound servers' own threads.
constexpr int kAudioPriority = 70;

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

/// As high as the user may go, `below` the usual priority. The input has the higher, so that a
/// long period of the graph does not hold it up.
void ask_for_realtime(int below) {
  rlimit limit{};
  getrlimit(RLIMIT_RTPRIO, &limit);
  for (const int most :
       {kAudioPriority, static_cast<int>(std::min<rlim_t>(limit.rlim_cur, kAudioPriority))}) {
    const sched_param priority{most - below};
    if (sched_setscheduler(0, SCHED_FIFO, &priority) == 0) return;
  }
}

/// Holds a device that has no clock, such as ALSA's `null`, near its rate. A real one never waits,
/// not even while its backlog is read.
class Pace {
 public:
  explicit Pace(Endpoint::Format format)
      : rate_(format.rate), slack_(0.5 + 4.0 * format.period / format.rate) {}

  void keep(int frames) {
    const double now = seconds_now();
    due_ += frames / (kTolerance * rate_);
    if (due_ > now + slack_)
      std::this_thread::sleep_for(std::chrono::duration<double>(due_ - now - slack_));
  }

 private:
  static constexpr double kTolerance = 1.01;

  double rate_;
  double slack_;
  double due_ = seconds_now();
};

class BridgedStream final : public AudioStream {
 public:
  BridgedStream(StreamRequest request, StreamLink& link, OpenEndpoint open)
      : request_(std::move(request)), link_(link) {
    output_ = open(request_.output, request_.rate, request_.period);
    const Endpoint::Format out = output_->format();
    if (request_.input.count() > 0) {
      input_ = open(request_.input, out.rate, out.period);
      const Endpoint::Format in = input_->format();
      bridge_.emplace(request_.input.count(), ClockBridge::Side{in.rate, in.period},
                      ClockBridge::Side{out.rate, out.period});
      capture_ = std::jthread([this](const std::stop_token& stop) { capture(stop); });
    }
    link_.set_period(out.period);
    playback_ = std::jthread([this](const std::stop_token& stop) { play(stop); });
  }

  int latency() override {
    return static_cast<int>(
        std::lround((bridge_ ? bridge_->latency() : output_latency_.load()) * request_.rate));
  }

  std::string tend() override {
    for (const auto& [endpoint, wiring] :
         {std::pair(input_.get(), &request_.input), std::pair(output_.get(), &request_.output)}) {
      if (endpoint == nullptr || endpoint->error() == nullptr) continue;
      throw DeviceAbsent(fmt::format("{} has stopped ({})", wiring->device.title(),
                                     lower_case(endpoint->error())));
    }
    return "";
  }

 private:
  bool goes_on(const std::stop_token& stop) const {
    return !stop.stop_requested() && output_->error() == nullptr &&
           (!input_ || input_->error() == nullptr);
  }

  void capture(const std::stop_token& stop) {
    const Endpoint::Format format = input_->format();
    const std::vector<int>& channels = request_.input.channels;
    Floats frames(format.channels * format.period);
    Floats picked(channels.size() * format.period);
    Pace pace(format);
    ask_for_realtime(0);
    while (goes_on(stop)) {
      const int ready = input_->wait();
      const int count = std::min(ready, format.period);
      const double woken = seconds_now();
      if (count == 0) continue;
      input_->transfer(frames.data(), count);
      float* next = picked.data();
      for (int i = 0; i < count; ++i) {
        for (const int channel : channels) *next++ = frames[i * format.channels + channel];
      }
      bridge_->push({picked.data(), next},
                    {woken, input_->latency(), static_cast<double>(ready - count) / format.rate});
      if (input_->take_xrun()) link_.note_xrun();
      pace.keep(count);
    }
  }

  void play(const std::stop_token& stop) {
    const Endpoint::Format format = output_->format();
    const std::vector<int>& channels = request_.output.channels;
    const double period_seconds = static_cast<double>(format.period) / format.rate;
    RowBuffer in(request_.input.count(), format.period);
    RowBuffer out(request_.output.count(), format.period);
    Floats frames(format.channels * format.period);
    Pace pace(format);
    const FlushDenormals flush;
    ask_for_realtime(1);
    while (goes_on(stop)) {
      const int room = output_->wait();
      if (room == 0) continue;
      const ClockBridge::Moment moment{seconds_now(), output_->latency() + period_seconds,
                                       static_cast<double>(room - format.period) / format.rate};
      output_latency_ = output_latency_ + (moment.device_latency - output_latency_) *
                                              std::min(period_seconds / kSecondsOfSmoothing, 1.0);
      const bool underran = output_->take_xrun();
      const auto input = bridge_ ? bridge_->pull(in.rows(), moment, underran)
                                 : ClockBridge::Outcome{.ready = true};
      if (underran || input.xrun) link_.note_xrun();
      link_.note_dropped(input.dropped_frames);
      input.ready ? link_.process(in.rows(), out.rows()) : out.rows().clear();
      for (int c = 0; c < out.count(); ++c) {
        for (int i = 0; i < format.period; ++i)
          frames[i * format.channels + channels[c]] = out[c][i];
      }
      output_->transfer(frames.data(), format.period);
      pace.keep(format.period);
    }
  }

  static constexpr double kSecondsOfSmoothing = 0.05;

  StreamRequest request_;
  StreamLink& link_;
  std::unique_ptr<Endpoint> output_;
  std::unique_ptr<Endpoint> input_;
  std::optional<ClockBridge> bridge_;
  std::atomic<double> output_latency_ = 0;
  std::jthread capture_;
  std::jthread playback_;
};

}  // namespace

std::unique_ptr<AudioStream> open_bridged(const StreamRequest& request, StreamLink& link,
                                          OpenEndpoint open) {
  return std::make_unique<BridgedStream>(request, link, open);
}

}  // namespace earfield
