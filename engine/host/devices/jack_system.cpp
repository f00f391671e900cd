// JACK, and PipeWire under pw-jack. Both sides share the server's clock, so the client is called
// straight from the server's callback, with no queue and no resampling.

#include <algorithm>
#include <cstring>
#include <mutex>

#include <pthread.h>

#include "engine/host/devices/jack_client.h"
#include "engine/host/devices/sound_systems.h"
#include "engine/host/devices/stream_link.h"

namespace earfield {
namespace {

/// Of JACK 2 and of PipeWire.
constexpr int kLongestJackPeriod = 8192;

/// PipeWire tells two clients of one name apart by a number, as in "UMA-8-127".
std::string without_number(const std::string& name) {
  const std::size_t dash = name.find_last_not_of("0123456789");
  return dash != std::string::npos && name[dash] == '-' && name.size() - dash > 2
             ? name.substr(0, dash)
             : name;
}

/// A device is the ports of one client that point one way. Its monitors are another.
void add_jack_devices(jack_client_t* client, DeviceSide side, std::vector<DeviceInfo>& devices) {
  const std::unique_ptr<const char*, decltype(&jack_free)> names(
      jack_get_ports(client, nullptr, JACK_DEFAULT_AUDIO_TYPE,
                     side == DeviceSide::input ? JackPortIsOutput : JackPortIsInput),
      jack_free);
  bool has_default = false;
  for (const char** name = names.get(); name != nullptr && *name != nullptr; ++name) {
    const jack_port_t* port = jack_port_by_name(client, *name);
    if (port == nullptr) continue;
    const std::string_view own = jack_port_short_name(port);
    const std::string owner(*name, std::strlen(*name) - own.size() - 1);
    const bool monitor = side == DeviceSide::input && own.starts_with("monitor_");
    const std::string title = monitor ? "Monitor of " + owner : owner;
    auto device = std::ranges::find_if(
        devices, [&](const DeviceInfo& d) { return d.side == side && d.name == title; });
    if (device == devices.end()) {
      const bool physical = (jack_port_flags(port) & JackPortIsPhysical) != 0;
      device = devices.insert(device, {.side = side,
                                       .name = title,
                                       .id = title,
                                       .model = without_number(title),
                                       .rate = static_cast<int>(jack_get_sample_rate(client)),
                                       .is_default = physical && !monitor && !has_default,
                                       .monitor_of = monitor ? owner : ""});
      has_default |= device->is_default;
    }
    device->ports.emplace_back(*name);
    ++device->channels;
  }
}

std::vector<DeviceInfo> jack_devices(const Names& sought, bool /*only*/) {
  std::vector<DeviceInfo> devices;
  // One that seeks a device goes on to be the stream's.
  if (JackClient client = join_jack(sought.empty() ? "earfield-devices" : "earfield")) {
    add_jack_devices(client.get(), DeviceSide::input, devices);
    add_jack_devices(client.get(), DeviceSide::output, devices);
    set_aside(std::move(client));
  }
  return devices;
}

class JackStream final : public AudioStream {
 public:
  JackStream(StreamRequest& request, StreamLink& link)
      : request_(request),
        link_(link),
        in_(request.input.count(), kLongestJackPeriod),
        out_(request.output.count(), kLongestJackPeriod),
        client_(join_jack("earfield")) {
    if (!client_) throw DeviceAbsent("the JACK server is not running");
    if (const std::string rates = wrong_rate(); !rates.empty()) throw UserError(rates);
    add_ports(request.input, inputs_);
    add_ports(request.output, outputs_);
    link_.pause(true);
    link_.set_period(period_ = static_cast<int>(jack_get_buffer_size(client_.get())));
    set_callbacks();
    if (jack_activate(client_.get()) != 0)
      throw DeviceAbsent("the JACK server refuses to run another client");
    tend();
  }

  int latency() override {
    return static_cast<int>(latency_of(inputs_, JackCaptureLatency).max +
                            latency_of(outputs_, JackPlaybackLatency).max);
  }

  std::string tend() override {
    if (shut_down_) throw DeviceAbsent("the JACK server has stopped");
    link_.set_period(period_);
    if (const int latency = link_.client_latency(); own_latency_.exchange(latency) != latency)
      jack_recompute_total_latencies(client_.get());
    std::string missing = wrong_rate();
    if (missing.empty() && request_.connect) missing = connect(request_.input, inputs_);
    if (missing.empty() && request_.connect) missing = connect(request_.output, outputs_);
    link_.pause(!missing.empty());
    return missing;
  }

 private:
  using Ports = std::vector<jack_port_t*>;

  std::string wrong_rate() const {
    const auto rate = static_cast<int>(jack_get_sample_rate(client_.get()));
    if (rate == request_.rate) return "";
    return fmt::format(
        "the JACK server runs at {0} Hz, not {1}; set it to {1}, or start the rig at {0}", rate,
        request_.rate);
  }

  void add_ports(const Wiring& wiring, Ports& ports) {
    for (const std::string& label : wiring.labels) {
      jack_port_t* port =
          jack_port_register(client_.get(), label.c_str(), JACK_DEFAULT_AUDIO_TYPE,
                             &ports == &inputs_ ? JackPortIsInput : JackPortIsOutput, 0);
      if (port == nullptr) fail("JACK cannot make the port '{}'; it may have too many", label);
      ports.push_back(port);
    }
  }

  /// Connects the ports whose partners are new, and leaves alone what a user has rewired. Returns
  /// what is missing.
  std::string connect(Wiring& wiring, const Ports& ports) {
    const auto is_gone = [&](int channel) {
      return jack_port_by_name(client_.get(), wiring.device.ports[channel].c_str()) == nullptr;
    };
    if (wiring.missed || std::ranges::any_of(wiring.channels, is_gone)) {
      for (const std::string& port : wiring.device.ports) forget(port);
      std::vector<DeviceInfo> devices;
      add_jack_devices(client_.get(), wiring.device.side, devices);
      // Ports come and go one by one.
      std::erase_if(devices, [&](const DeviceInfo& device) {
        return device.channels < wiring.device.channels;
      });
      if (!wiring.find_again(devices)) return wiring.device.absence();
    }
    const Names wired = wired_ports();
    for (int c = 0; c < wiring.count(); ++c) {
      const std::string& target = wiring.device.ports[wiring.channels[c]];
      if (std::ranges::count(wired, target) > 0) continue;
      const char* own = jack_port_name(ports[c]);
      const bool input = wiring.device.side == DeviceSide::input;
      if (jack_connect(client_.get(), input ? target.c_str() : own, input ? own : target.c_str()) !=
              0 &&
          jack_port_connected_to(ports[c], target.c_str()) == 0)
        return fmt::format("JACK cannot connect '{}'", target);
      const std::lock_guard lock(mutex_);
      wired_.push_back(target);
    }
    return "";
  }

  Names wired_ports() {
    const std::lock_guard lock(mutex_);
    return wired_;
  }

  void forget(const std::string& port) {
    const std::lock_guard lock(mutex_);
    std::erase(wired_, port);
  }

  static JackStream& self(void* context) { return *static_cast<JackStream*>(context); }

  void set_callbacks() {
    jack_client_t* client = handle_ = client_.get();
    jack_set_process_callback(
        client,
        [](jack_nframes_t frames, void* it) {
          // JACK ends its thread by cancelling it at any instruction, which in a node would abort
          // the program. No destructor can restore this, since the cancellation then unwinds from
          // that call.
          int cancellation = 0;
          pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &cancellation);
          self(it).process(static_cast<int>(frames));
          pthread_setcanceltype(cancellation, nullptr);
          return 0;
        },
        this);
    jack_set_buffer_size_callback(
        client,
        [](jack_nframes_t frames, void* it) {
          int cancellation = 0;
          pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancellation);
          self(it).link_.set_period(self(it).period_ = static_cast<int>(frames));
          pthread_setcancelstate(cancellation, nullptr);
          return 0;
        },
        this);
    jack_set_xrun_callback(
        client,
        [](void* it) {
          self(it).link_.note_xrun();
          return 0;
        },
        this);
    // PipeWire can enter this callback from within it, and then deadlocks the whole server.
    if (!jack_is_pipewire()) {
      jack_set_latency_callback(
          client,
          [](jack_latency_callback_mode_t mode, void* it) { self(it).declare_latency(mode); },
          this);
    }
    jack_set_port_registration_callback(
        client, [](jack_port_id_t id, int /*added*/, void* it) { self(it).note_port(id); }, this);
    jack_on_shutdown(
        client, [](void* it) { self(it).shut_down_ = true; }, this);
  }

  void process(int frames) noexcept {
    period_ = frames;
    const auto buffer = [&](jack_port_t* port) {
      return static_cast<float*>(jack_port_get_buffer(port, frames));
    };
    if (frames > kLongestJackPeriod) {
      for (jack_port_t* port : outputs_) std::fill_n(buffer(port), frames, 0.0F);
      return;
    }
    const Rows in{in_[0], in_.count(), frames};
    const Rows out{out_[0], out_.count(), frames};
    for (int c = 0; c < in.count; ++c) std::copy_n(buffer(inputs_[c]), frames, in[c]);
    link_.process(in, out);
    for (int c = 0; c < out.count; ++c) std::copy_n(out[c], frames, buffer(outputs_[c]));
  }

  static jack_latency_range_t latency_of(const Ports& ports, jack_latency_callback_mode_t mode) {
    jack_latency_range_t longest{};
    for (jack_port_t* port : ports) {
      jack_latency_range_t range{};
      jack_port_get_latency_range(port, mode, &range);
      if (range.max > longest.max) longest = range;
    }
    return longest;
  }

  /// Tells other clients what the graph adds, so that a DAW can make up for it.
  void declare_latency(jack_latency_callback_mode_t mode) {
    const bool capture = mode == JackCaptureLatency;
    jack_latency_range_t range = latency_of(capture ? inputs_ : outputs_, mode);
    range.min += own_latency_;
    range.max += own_latency_;
    for (jack_port_t* port : capture ? outputs_ : inputs_)
      jack_port_set_latency_range(port, mode, &range);
  }

  /// A port that comes or goes has lost its connections.
  void note_port(jack_port_id_t id) {
    const jack_port_t* port = jack_port_by_id(handle_, id);
    if (const char* name = port == nullptr ? nullptr : jack_port_name(port)) forget(name);
  }

  StreamRequest& request_;
  StreamLink& link_;
  RowBuffer in_;
  RowBuffer out_;
  Ports inputs_;
  Ports outputs_;
  /// The devices' ports that have been connected, shared with JACK's thread for notifications.
  std::mutex mutex_;
  Names wired_;
  std::atomic<int> period_ = 0;
  std::atomic<int> own_latency_ = 0;
  std::atomic<bool> shut_down_ = false;
  /// For callbacks, which go on while `client_` is being destroyed.
  jack_client_t* handle_ = nullptr;
  /// Last, so that callbacks end before the rest is gone.
  JackClient client_;
};

}  // namespace

SoundSystem jack_system() {
  return {"jack", jack_devices,
          [](StreamRequest& request, StreamLink& link) -> std::unique_ptr<AudioStream> {
            return std::make_unique<JackStream>(request, link);
          }};
}

}  // namespace earfield
