// PulseAudio, and PipeWire through its pipewire-pulse.

#include <bit>
#include <cmath>
#include <cstring>
#include <functional>
#include <span>

#include <pulse/pulseaudio.h>

#include "engine/host/devices/bridged_stream.h"
#include "engine/host/devices/sound_systems.h"

namespace earfield {
namespace {

/// A connection with its own event loop, which runs only while its one user waits.
class PulseConnection {
 public:
  PulseConnection()
      : loop_(pa_mainloop_new(), pa_mainloop_free),
        context_(loop_ ? pa_context_new(pa_mainloop_get_api(loop_.get()), "Earfield") : nullptr,
                 disconnect) {
    if (!context_) fail("cannot start libpulse");
    if (pa_context_connect(context(), nullptr, PA_CONTEXT_NOAUTOSPAWN, nullptr) < 0) return;
    await([&] { return pa_context_get_state(context()) == PA_CONTEXT_READY; });
  }

  pa_context* context() const { return context_.get(); }
  bool works() const { return pa_context_get_state(context()) == PA_CONTEXT_READY; }
  const char* last_error() const {
    const int code = pa_context_errno(context());
    if (code == PA_ERR_KILLED) return "it is unplugged, or its server has closed it";
    return code == PA_ERR_CONNECTIONTERMINATED ? "its server has stopped" : pa_strerror(code);
  }

  /// Waits for events for so long at most, and handles them.
  void run(int milliseconds) noexcept {
    if (pa_mainloop_prepare(loop_.get(), 1000 * milliseconds) >= 0 &&
        pa_mainloop_poll(loop_.get()) >= 0)
      pa_mainloop_dispatch(loop_.get());
  }

  /// Until it is `done`, or the connection fails. Throws DeviceAbsent after the time limit.
  void await(const std::function<bool()>& done) {
    const auto deadline = std::chrono::steady_clock::now() + 2 * kDeviceTimeLimit;
    while (!done() && PA_CONTEXT_IS_GOOD(pa_context_get_state(context()))) {
      if (std::chrono::steady_clock::now() > deadline)
        throw DeviceAbsent("the PulseAudio server does not answer");
      run(100);
    }
  }

  void await(pa_operation* started) {
    const std::unique_ptr<pa_operation, decltype(&pa_operation_unref)> operation(
        started, pa_operation_unref);
    if (operation) await([&] { return pa_operation_get_state(started) != PA_OPERATION_RUNNING; });
  }

 private:
  static void disconnect(pa_context* context) {
    pa_context_disconnect(context);
    pa_context_unref(context);
  }

  std::unique_ptr<pa_mainloop, decltype(&pa_mainloop_free)> loop_;
  std::unique_ptr<pa_context, decltype(&disconnect)> context_;
};

/// The server's sinks and sources, and the channel map of each.
struct PulseSurvey {
  explicit PulseSurvey(PulseConnection& connection) {
    if (!connection.works()) return;
    pa_context* context = connection.context();
    connection.await(pa_context_get_server_info(
        context,
        [](pa_context*, const pa_server_info* info, void* self) {
          if (info == nullptr) return;
          static_cast<PulseSurvey*>(self)->server =
              info->server_name == nullptr ? "" : info->server_name;
          for (const char* name : {info->default_sink_name, info->default_source_name})
            static_cast<PulseSurvey*>(self)->defaults.emplace_back(name == nullptr ? "" : name);
        },
        this));
    connection.await(pa_context_get_sink_info_list(context, add<pa_sink_info>, this));
    connection.await(pa_context_get_source_info_list(context, add<pa_source_info>, this));
    if (!connection.works()) devices.clear();
  }

  template <class Info>
  static void add(pa_context* /*context*/, const Info* info, int /*end*/, void* survey) {
    if (info == nullptr) return;
    auto& self = *static_cast<PulseSurvey*>(survey);
    constexpr bool kSource = std::is_same_v<Info, pa_source_info>;
    DeviceInfo device{
        .side = kSource ? DeviceSide::input : DeviceSide::output,
        .name = info->description == nullptr ? info->name : info->description,
        .id = info->name,
        .channels = info->channel_map.channels,
        .rate = static_cast<int>(info->sample_spec.rate),
        .is_default = self.defaults.size() == 2 && self.defaults[kSource ? 1 : 0] == info->name,
        .on_card = info->card != PA_INVALID_INDEX};
    device.model = device.name;
    if constexpr (kSource) {
      device.monitor_of = info->monitor_of_sink_name == nullptr ? "" : info->monitor_of_sink_name;
    } else {
      device.rates = {kCommonRates.begin(), kCommonRates.end()};
    }
    // `auto_null` is the "Dummy Output" of a server that has no card yet, and goes when one comes.
    device.is_default &= device.monitor_of.empty() && device.id != "auto_null";
    self.devices.push_back(std::move(device));
    self.maps.push_back(info->channel_map);
  }

  pa_channel_map map_of(const DeviceInfo& device) const {
    for (std::size_t i = 0; i < devices.size(); ++i) {
      const DeviceInfo& other = devices[i];
      if (other.side == device.side && other.id == device.id && other.channels == device.channels)
        return maps[i];
    }
    throw DeviceAbsent(device.absence());
  }

  std::string server;
  /// The sink's, and then the source's.
  Names defaults;
  std::vector<DeviceInfo> devices;
  std::vector<pa_channel_map> maps;
};

std::vector<DeviceInfo> pulse_devices(const Names& /*sought*/, bool /*only*/) {
  PulseConnection connection;
  return PulseSurvey(connection).devices;
}

class PulseEndpoint final : public Endpoint {
 public:
  PulseEndpoint(const DeviceInfo& device, int rate, int period)
      : input_(device.side == DeviceSide::input) {
    // With the device's own map, the server has nothing to reorder or mix.
    const PulseSurvey survey(connection_);
    const pa_channel_map map = survey.map_of(device);
    set_format(input_ ? Format{map.channels, device.rate, period_at(device.rate, rate, period)}
                      : Format{map.channels, rate, period});
    const pa_sample_spec spec{PA_SAMPLE_FLOAT32NE, static_cast<std::uint32_t>(format().rate),
                              map.channels};
    frame_bytes_ = map.channels * sizeof(float);
    stream_.reset(
        pa_stream_new(connection_.context(), input_ ? "Microphones" : "Output", &spec, &map));
    if (stream_ && connect(device.id) == 0)
      connection_.await([&] { return pa_stream_get_state(stream_.get()) != PA_STREAM_CREATING; });
    if (!works()) {
      throw DeviceAbsent(
          fmt::format("cannot open {}: {}", device.title(), lower_case(connection_.last_error())));
    }
    pa_stream_set_underflow_callback(
        stream_.get(),
        [](pa_stream*, void* self) { static_cast<PulseEndpoint*>(self)->note_xrun(); }, this);
    id_ = device.id;
    // This version holds one quantum more than it reports, as a loop through a monitor shows.
    if (!input_ && survey.server.find("PipeWire 0.3.") != std::string::npos)
      unreported_seconds_ = static_cast<double>(std::bit_floor(
                                pa_stream_get_buffer_attr(stream_.get())->minreq / frame_bytes_)) /
                            rate;
  }

  int wait() noexcept override {
    connection_.run(0);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(kPatienceMs);
    for (; is_on_its_device(); connection_.run(kPatienceMs)) {
      if (const int frames = input_ ? readable() : writable(); frames > 0) return frames;
      if (std::chrono::steady_clock::now() > deadline) break;
    }
    return 0;
  }

  void transfer(float* frames, int count) noexcept override {
    const std::size_t bytes = count * frame_bytes_;
    if (!input_) {
      if (pa_stream_write(stream_.get(), frames, bytes, nullptr, 0, PA_SEEK_RELATIVE) < 0)
        note_error(connection_.last_error());
      return;
    }
    std::memcpy(frames, fragment_.data() + used_bytes_, bytes);
    used_bytes_ += bytes;
    if (fragment_.size() - used_bytes_ < frame_bytes_) drop_fragment();
  }

  // From the server's last report. libpulse's own interpolation wanders by periods under PipeWire.
  double latency() noexcept override {
    const pa_timing_info* report = pa_stream_get_timing_info(stream_.get());
    if (pa_rtclock_now() > next_report_) {
      next_report_ = pa_rtclock_now() + kMicrosecondsBetweenReports;
      if (pa_operation* asked = pa_stream_update_timing_info(stream_.get(), nullptr, nullptr))
        pa_operation_unref(asked);
    }
    if (report == nullptr) return 0;
    // A monitor has the sound before its sink plays it.
    const double device = input_ ? in_seconds(report->source_usec) - in_seconds(report->sink_usec)
                                 : in_seconds(report->sink_usec);
    return device + unreported_seconds_ + queued_frames(*report) / format().rate;
  }

 private:
  /// The most that the server holds ahead of the output. The half is for one that asks for sound in
  /// pieces of another size.
  static constexpr double kPeriodsAhead = 3.5;
  static constexpr pa_usec_t kMicrosecondsBetweenReports = 20000;

  int connect(const std::string& id) {
    constexpr std::uint32_t kServersChoice = -1;
    const auto period = static_cast<std::uint32_t>(format().period * frame_bytes_);
    const pa_buffer_attr buffer{
        .maxlength = kServersChoice,
        .tlength = static_cast<std::uint32_t>(std::round(kPeriodsAhead * format().period)) *
                   static_cast<std::uint32_t>(frame_bytes_),
        .prebuf = kServersChoice,
        .minreq = period,
        .fragsize = period};
    const auto flags =
        static_cast<pa_stream_flags_t>(PA_STREAM_NO_REMAP_CHANNELS | PA_STREAM_NO_REMIX_CHANNELS |
                                       PA_STREAM_DONT_MOVE | PA_STREAM_EARLY_REQUESTS);
    return input_ ? pa_stream_connect_record(stream_.get(), id.c_str(), &buffer, flags)
                  : pa_stream_connect_playback(stream_.get(), id.c_str(), &buffer, flags, nullptr,
                                               nullptr);
  }

  bool works() const { return stream_ && pa_stream_get_state(stream_.get()) == PA_STREAM_READY; }

  /// PipeWire's session manager may move a stream all the same.
  bool is_on_its_device() noexcept {
    if (!works()) {
      note_error(connection_.last_error());
    } else if (const char* device = pa_stream_get_device_name(stream_.get());
               device != nullptr && device != id_) {
      note_error("the server gave another device in its place");
    }
    return error() == nullptr;
  }

  static double in_seconds(pa_usec_t microseconds) {
    return 1e-6 * static_cast<double>(static_cast<std::int64_t>(microseconds));
  }

  /// Between this program and the device, now.
  double queued_frames(const pa_timing_info& report) const noexcept {
    const auto bytes = static_cast<double>(report.write_index - report.read_index) -
                       static_cast<double>(used_bytes_);
    const double since = in_seconds(pa_timeval_age(&report.timestamp)) * format().rate;
    return bytes / static_cast<double>(frame_bytes_) + (input_                ? since
                                                        : report.playing != 0 ? -since
                                                                              : 0);
  }

  int writable() const noexcept {
    const auto asked = static_cast<int>(pa_stream_writable_size(stream_.get()) / frame_bytes_);
    if (asked < format().period) return 0;
    // The server asks in whole periods, and only its reports show the room that it has beyond them.
    const pa_timing_info* report = pa_stream_get_timing_info(stream_.get());
    if (report == nullptr) return asked;
    const auto capacity =
        static_cast<int>(pa_stream_get_buffer_attr(stream_.get())->tlength / frame_bytes_);
    return std::clamp(capacity - static_cast<int>(queued_frames(*report)), asked,
                      asked + format().period);
  }

  int readable() noexcept {
    while (fragment_.empty()) {
      const void* data = nullptr;
      std::size_t bytes = 0;
      if (pa_stream_peek(stream_.get(), &data, &bytes) < 0 || bytes == 0) return 0;
      if (data != nullptr && bytes >= frame_bytes_) {
        fragment_ = {static_cast<const std::byte*>(data), bytes};
      } else {
        note_xrun();
        drop_fragment();
      }
    }
    return static_cast<int>((fragment_.size() - used_bytes_) / frame_bytes_);
  }

  void drop_fragment() noexcept {
    pa_stream_drop(stream_.get());
    fragment_ = {};
    used_bytes_ = 0;
  }

  bool input_;
  std::string id_;
  std::size_t frame_bytes_ = 0;
  /// The recorded sound that libpulse has lent, and how much of it has been read.
  std::span<const std::byte> fragment_;
  std::size_t used_bytes_ = 0;
  double unreported_seconds_ = 0;
  pa_usec_t next_report_ = 0;
  PulseConnection connection_;
  std::unique_ptr<pa_stream, decltype(&pa_stream_unref)> stream_{nullptr, pa_stream_unref};
};

std::unique_ptr<Endpoint> open_pulse(const Wiring& wiring, int rate, int period) {
  return std::make_unique<PulseEndpoint>(wiring.device, rate, period);
}

}  // namespace

SoundSystem pulse_system() {
  return {"pulse", pulse_devices, [](StreamRequest& request, StreamLink& link) {
            return open_bridged(request, link, open_pulse);
          }};
}

}  // namespace earfield
