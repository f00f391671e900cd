#include "engine/host/devices/audio_device.h"

#include <atomic>

#include <RtAudio.h>
#include <dlfcn.h>
#include <pthread.h>

#include "engine/text/user_error.h"

#if defined(RTAUDIO_VERSION_MAJOR) && RTAUDIO_VERSION_MAJOR >= 6
#define EARFIELD_RTAUDIO_6
#endif

namespace earfield {
namespace {

/// RtAudio 5 gives its error callback no context, so all streams share this count.
std::atomic<long> complaints = 0;

#ifdef EARFIELD_RTAUDIO_6

std::unique_ptr<RtAudio> make_session(RtAudio::Api api) {
  return std::make_unique<RtAudio>(api, [](RtAudioErrorType, const std::string&) { ++complaints; });
}
std::vector<unsigned> device_ids(RtAudio& audio) { return audio.getDeviceIds(); }
template <class... Args>
void open_stream(RtAudio& audio, Args... args) {
  if (audio.openStream(args...) != RTAUDIO_NO_ERROR) throw std::runtime_error(audio.getErrorText());
}
void start_stream(RtAudio& audio) {
  if (audio.startStream() != RTAUDIO_NO_ERROR) throw std::runtime_error(audio.getErrorText());
}

#else

/// The last complaint on this thread, if it is opening a stream and so may allocate.
thread_local std::string* last_complaint = nullptr;

void note_complaint(RtAudioError::Type /*type*/, const std::string& text) {
  ++complaints;
  if (last_complaint != nullptr) *last_complaint = text;
}

std::unique_ptr<RtAudio> make_session(RtAudio::Api api) { return std::make_unique<RtAudio>(api); }
std::vector<unsigned> device_ids(RtAudio& audio) {
  std::vector<unsigned> ids(audio.getDeviceCount());
  for (unsigned id = 0; id < ids.size(); ++id) ids[id] = id;
  return ids;
}
template <class... Args>
void open_stream(RtAudio& audio, Args... args) {
  audio.openStream(args..., note_complaint);
}
void start_stream(RtAudio& audio) {
  std::string complaint;
  last_complaint = &complaint;
  audio.startStream();
  last_complaint = nullptr;
  if (!audio.isStreamRunning()) throw std::runtime_error(complaint);
}

#endif

void say_nothing() {}

/// libjack and libasound print a page of complaints each time that a device is not there.
void quieten_libraries() {
  for (const char* setter :
       {"jack_set_error_function", "jack_set_info_function", "snd_lib_error_set_handler"}) {
    if (void* set = dlsym(RTLD_DEFAULT, setter))
      reinterpret_cast<void (*)(void (*)())>(set)(say_nothing);
  }
}

/// Null if RtAudio was built without the API.
std::unique_ptr<RtAudio> open_session(const std::string& api) {
  const RtAudio::Api compiled = RtAudio::getCompiledApiByName(api);
  if (compiled == RtAudio::UNSPECIFIED) return nullptr;
  quieten_libraries();
  auto audio = make_session(compiled);
  audio->showWarnings(false);
  return audio;
}

unsigned id_of(RtAudio& audio, const std::string& name) {
  for (const unsigned id : device_ids(audio)) {
    if (audio.getDeviceInfo(id).name == name) return id;
  }
  throw std::runtime_error("it is not there");
}

}  // namespace

const Names& audio_apis() {
  static const Names apis{"jack", "pulse", "alsa"};
  return apis;
}

std::vector<DeviceInfo> list_devices(const std::string& api) {
  std::vector<DeviceInfo> devices;
  for (const std::string& each : api.empty() ? audio_apis() : Names{api}) {
    const auto audio = open_session(each);
    if (!audio) continue;
    for (const unsigned id : device_ids(*audio)) {
      try {
        const RtAudio::DeviceInfo info = audio->getDeviceInfo(id);
        if (info.inputChannels + info.outputChannels == 0) continue;
        devices.push_back({each,
                           info.name,
                           static_cast<int>(info.inputChannels),
                           static_cast<int>(info.outputChannels),
                           {info.sampleRates.begin(), info.sampleRates.end()},
                           static_cast<int>(info.preferredSampleRate),
                           info.isDefaultInput,
                           info.isDefaultOutput});
      } catch (const std::exception&) {
        continue;  // it was unplugged between the count and the question
      }
    }
  }
  return devices;
}

DeviceInfo choose_device(const std::vector<DeviceInfo>& devices, const std::string& name,
                         DeviceSide side) {
  const bool input = side == DeviceSide::input;
  const std::string_view noun = input ? "input" : "output";
  std::vector<DeviceInfo> able;
  std::ranges::copy_if(devices, std::back_inserter(able),
                       [&](const DeviceInfo& d) { return (input ? d.inputs : d.outputs) > 0; });
  if (able.empty())
    fail(
        "there is no sound {}; plug in a device, or start JACK or PipeWire, and see 'earfield "
        "devices'",
        noun);

  std::vector<DeviceInfo> matches;
  for (const DeviceInfo& device : able) {
    const bool is_default =
        device.api == able[0].api && (input ? device.default_input : device.default_output);
    if (name.empty() ? is_default : device.name == name) return device;
    if (lower_case(device.name).find(lower_case(name)) != std::string::npos)
      matches.push_back(device);
  }
  if (matches.empty())
    fail("no sound {} is called '{}'; {}", noun, name, suggestion(name, names_of(able)));
  std::erase_if(matches,
                [api = matches[0].api](const DeviceInfo& device) { return device.api != api; });
  if (matches.size() > 1 && !name.empty())
    fail("'{}' could be {}; give more of the name", name, listed(names_of(matches), "or"));
  return matches[0];
}

struct AudioStream::State {
  StreamRequest request;
  Callback callback;
  unsigned period = 0;
  int latency = 0;
  std::atomic<long> callbacks = 0;
  long callbacks_seen = 0;
  long complaints_seen = 0;
  /// Last, so that it stops before the rest is gone.
  std::unique_ptr<RtAudio> audio;

  static int on_period(void* out, void* in, unsigned frames, double /*time*/,
                       RtAudioStreamStatus status, void* context) {
    // JACK ends its thread by cancelling it at any instruction, which in a node would abort the
    // program. No destructor can restore this, since the cancellation then unwinds from that call.
    int cancellation = 0;
    pthread_setcanceltype(PTHREAD_CANCEL_DEFERRED, &cancellation);
    auto& self = *static_cast<State*>(context);
    // The audio library's own synchronisation is hidden from the language; this count shows it.
    self.callbacks.load(std::memory_order_acquire);
    const int width = static_cast<int>(frames);
    self.callback({static_cast<const float*>(in), self.request.inputs, width},
                  {static_cast<float*>(out), self.request.outputs, width}, status != 0);
    self.callbacks.fetch_add(1, std::memory_order_release);
    pthread_setcanceltype(cancellation, nullptr);
    return 0;
  }

  void open() {
    audio = open_session(request.api);
    if (!audio) throw std::runtime_error("RtAudio was built without " + request.api);
    RtAudio::StreamParameters out{id_of(*audio, request.output_device),
                                  static_cast<unsigned>(request.outputs), 0};
    RtAudio::StreamParameters in{request.inputs > 0 ? id_of(*audio, request.input_device) : 0,
                                 static_cast<unsigned>(request.inputs), 0};
    RtAudio::StreamOptions options;
    options.flags = RTAUDIO_NONINTERLEAVED | RTAUDIO_SCHEDULE_REALTIME |
                    (request.connect ? 0 : RTAUDIO_JACK_DONT_CONNECT);
    options.numberOfBuffers = 3;
    options.streamName = "earfield";
    options.priority = 70;
    period = request.period;
    open_stream(*audio, &out, request.inputs > 0 ? &in : nullptr, RTAUDIO_FLOAT32,
                static_cast<unsigned>(request.rate), &period, &on_period, this, &options);
    // ALSA takes the nearest rate without a word.
    if (static_cast<int>(audio->getStreamSampleRate()) != request.rate) {
      throw std::runtime_error(
          fmt::format("it runs at {} Hz, not {}", audio->getStreamSampleRate(), request.rate));
    }
    latency = static_cast<int>(audio->getStreamLatency());
  }
};

AudioStream::AudioStream(const StreamRequest& request, Callback callback)
    : state_(std::make_unique<State>()) {
  state_->request = request;
  state_->callback = std::move(callback);
  try {
    state_->open();
  } catch (const std::runtime_error& error) {
    fail("cannot open the {} device '{}': {}", request.api, request.output_device, error.what());
  }
}

AudioStream::~AudioStream() {
  state_->audio.reset();

  state_->callbacks.load(std::memory_order_acquire);
}

int AudioStream::period() const { return static_cast<int>(state_->period); }
int AudioStream::latency() const { return state_->latency; }

void AudioStream::start() {
  state_->complaints_seen = complaints;
  state_->callbacks.store(0, std::memory_order_release);
  try {
    start_stream(*state_->audio);
  } catch (const std::runtime_error& error) {
    fail("cannot start the device '{}': {}", state_->request.output_device, error.what());
  }
}

bool AudioStream::made_progress() {
  const long callbacks = state_->callbacks - state_->callbacks_seen;
  const long new_complaints = complaints - state_->complaints_seen;
  state_->callbacks_seen += callbacks;
  state_->complaints_seen += new_complaints;
  return 2 * new_complaints < callbacks;
}

}  // namespace earfield
