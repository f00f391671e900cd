// JACK, and PipeWire under pw-jack. Both sides share the server's clock, so the client is called
// straight from the server's callback, with no queue and no resampling.

#include <algorithm>
#include <cstring>
#include <deque>

#include <jack/jack.h>
#include <pthread.h>

#include "engine/host/devices/sound_systems.h"
#include "engine/host/devices/stream_link.h"

namespace earfield {
namespace {

/// Of JACK 2 and of PipeWire.
constexpr int kLongestJackPeriod = 8192;

using JackClient = std::unique_ptr<jack_client_t, decltype(&jack_client_close)>;

/// Null if no server is running.
JackClient join_jack(const char* name) {
  // libjack prints a page of complaints each time that the server is not there.
  jack_set_error_function([](const char*) {});
  jack_set_info_function([](const char*) {});
  return {jack_client_open(name, JackNoStartServer, nullptr), jack_client_close};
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
                                       .rate = static_cast<int>(jack_get_sample_rate(client)),
                                       .is_default = physical && !monitor && !has_default,
                                       .monitor_of = monitor ? owner : ""});
      has_default |= device->is_default;
    }
    device->ports.emplace_back(*name);
    ++device->channels;
  }
}

std::vector<DeviceInfo> jack_devices(const Names& /*sought*/) {
  std::vector<DeviceInfo> devices;
  if (const JackClient client = join_jack("earfield-devices")) {
    add_jack_devices(client.get(), DeviceSide::input, devices);
    add_jack_devices(client.get(), DeviceSide::output, devices);
  }
  return devices;
}

class JackStream final : public AudioStream {
 public:
  JackStream(const StreamRequest& request, StreamLink& link)
      : link_(link),
        rate_(request.rate),
        in_(request.input.count(), kLongestJackPeriod),
        out_(request.output.count(), kLongestJackPeriod),
        client_(join_jack("earfield")) {
    if (!client_) throw DeviceAbsent("the JACK server is not running");
    check_rate();
    add_ports(request.input, request.connect, inputs_);
    add_ports(request.output, request.connect, outputs_);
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
    check_rate();
    link_.set_period(period_);
    if (const int latency = link_.client_latency(); own_latency_.exchange(latency) != latency)
      jack_recompute_total_latencies(client_.get());
    std::string missing = connect(inputs_, DeviceSide::input);
    if (missing.empty()) missing = connect(outputs_, DeviceSide::output);
    link_.pause(!missing.empty());
    return missing;
  }

 private:
  struct Port {
    jack_port_t* own = nullptr;
    /// The device's port, if it is to be connected to one.
    std::string target;
    /// Cleared when the target comes or goes, and not when a user pulls the connection.
    std::atomic<bool> wired = false;
  };
  using Ports = std::deque<Port>;

  void check_rate() {
    if (const auto rate = static_cast<int>(jack_get_sample_rate(client_.get())); rate != rate_)
      fail("the JACK server runs at {} Hz, not {}", rate, rate_);
  }

  void add_ports(const Wiring& wiring, bool connect, Ports& ports) {
    for (int c = 0; c < wiring.count(); ++c) {
      Port& port = ports.emplace_back();
      port.own =
          jack_port_register(client_.get(), wiring.labels[c].c_str(), JACK_DEFAULT_AUDIO_TYPE,
                             &ports == &inputs_ ? JackPortIsInput : JackPortIsOutput, 0);
      if (port.own == nullptr)
        fail("JACK cannot make the port '{}'; it may have too many", wiring.labels[c]);
      if (connect) port.target = wiring.device.ports[wiring.channels[c]];
    }
  }

  /// Returns what is missing.
  std::string connect(Ports& ports, DeviceSide side) {
    for (Port& port : ports) {
      if (port.target.empty()) continue;
      const char* target = port.target.c_str();
      if (jack_port_by_name(client_.get(), target) == nullptr) {
        port.wired = false;
        return fmt::format("the {} '{}' is not there", noun_of(side), target);
      }
      if (port.wired.exchange(true)) continue;
      const char* own = jack_port_name(port.own);
      const bool input = side == DeviceSide::input;
      if (jack_connect(client_.get(), input ? target : own, input ? own : target) != 0 &&
          jack_port_connected_to(port.own, target) == 0) {
        port.wired = false;
        return fmt::format("JACK cannot connect '{}'", target);
      }
    }
    return "";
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
    jack_set_latency_callback(
        client, [](jack_latency_callback_mode_t mode, void* it) { self(it).declare_latency(mode); },
        this);
    jack_set_port_registration_callback(
        client, [](jack_port_id_t id, int /*added*/, void* it) { self(it).note_port(id); }, this);
    jack_on_shutdown(
        client, [](void* it) { self(it).shut_down_ = true; }, this);
  }

  void process(int frames) noexcept {
    period_ = frames;
    const auto buffer = [&](const Port& port) {
      return static_cast<float*>(jack_port_get_buffer(port.own, frames));
    };
    if (frames > kLongestJackPeriod) {
      for (const Port& port : outputs_) std::fill_n(buffer(port), frames, 0.0F);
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
    for (const Port& port : ports) {
      jack_latency_range_t range{};
      jack_port_get_latency_range(port.own, mode, &range);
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
    for (const Port& port : capture ? outputs_ : inputs_)
      jack_port_set_latency_range(port.own, mode, &range);
  }

  void note_port(jack_port_id_t id) {
    const jack_port_t* changed = jack_port_by_id(handle_, id);
    const char* name = changed == nullptr ? nullptr : jack_port_name(changed);
    for (Ports* ports : {&inputs_, &outputs_}) {
      for (Port& port : *ports) {
        if (name != nullptr && port.target == name) port.wired = false;
      }
    }
  }

  StreamLink& link_;
  int rate_;
  RowBuffer in_;
  RowBuffer out_;
  Ports inputs_;
  Ports outputs_;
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
          [](const StreamRequest& request, StreamLink& link) -> std::unique_ptr<AudioStream> {
            return std::make_unique<JackStream>(request, link);
          }};
}

}  // namespace earfield
