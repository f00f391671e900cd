#include "tools/cli/midi_ports.h"

#include <map>

#include <RtMidi.h>
#include <unistd.h>

#include "engine/host/devices/device_choice.h"
#include "engine/host/devices/jack_sentinel.h"
#include "tools/cli/console.h"

namespace earfield {
namespace {

constexpr const char* kMidiClient = "earfield-midi";
constexpr unsigned kMessagesQueued = 4096;
constexpr std::chrono::milliseconds kMidiInterval{2};
constexpr std::chrono::seconds kScanInterval{1};
constexpr std::array kMidiSystems{RtMidi::UNIX_JACK, RtMidi::LINUX_ALSA};

/// That system must be running, or RtMidi prints a complaint. Null if it fails.
std::unique_ptr<RtMidiIn> open_client(RtMidi::Api api) {
  try {
    auto client = std::make_unique<RtMidiIn>(api, kMidiClient, kMessagesQueued);
    client->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    return client;
  } catch (const RtMidiError&) {
    return nullptr;
  }
}

bool has_sequencer() { return access("/dev/snd/seq", R_OK | W_OK) == 0; }

/// By RtMidi's numbers for them.
Names sources_of(RtMidiIn& client) {
  Names names(client.getPortCount());
  for (unsigned i = 0; i < names.size(); ++i) names[i] = client.getPortName(i);
  return names;
}

}  // namespace

/// JACK, or ALSA's sequencer.
class MidiPorts::System {
 public:
  explicit System(RtMidi::Api api) : api_(api) {}
  ~System() { abandon_if_gone(); }
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// Opens it if it has come, and says whether it is open.
  bool attend() {
    abandon_if_gone();
    if (own_ || Clock::now() < next_try_) return own_ != nullptr;
    if (api_ == RtMidi::UNIX_JACK) sentinel_ = JackSentinel::post();
    if (api_ == RtMidi::UNIX_JACK ? sentinel_ != nullptr : has_sequencer())
      own_ = open_client(api_);
    if (own_) own_->openVirtualPort("in");
    return own_ != nullptr;
  }

  Names sources() const { return own_ ? sources_of(*own_) : Names(); }

  /// Listens to these, and forgets those that have left.
  void listen_to(const Names& wanted) {
    std::erase_if(links_,
                  [&](const auto& link) { return std::ranges::count(wanted, link.first) == 0; });
    for (const std::string& source : wanted) {
      if (links_.contains(source)) continue;
      // A JACK port takes any number of sources, and RtMidi's port on the sequencer takes one.
      auto link = api_ == RtMidi::UNIX_JACK ? nullptr : open_client(api_);
      RtMidiIn& client = link ? *link : *own_;
      const Names now = sources_of(client);
      const auto found = std::ranges::find(now, source);
      if (found == now.end()) continue;
      client.openPort(found - now.begin(), "in");
      links_[source] = std::move(link);
      print_note(fmt::format("Listening for MIDI from '{}'", source));
    }
  }

  void drain(const Sink& sink) {
    const auto take = [&](RtMidiIn* client) {
      if (client == nullptr) return;
      for (client->getMessage(&message_); !message_.empty(); client->getMessage(&message_))
        sink(message_);
    };
    take(own_.get());
    for (const auto& [source, link] : links_) take(link.get());
  }

 private:
  using Clock = std::chrono::steady_clock;

  void abandon_if_gone() {
    if (!sentinel_ || !sentinel_->server_is_gone()) return;
    // RtMidi would close a client that libjack may have freed.
    [[maybe_unused]] const RtMidiIn* abandoned = own_.release();
    links_.clear();
    sentinel_.reset();
    // Opening one frees the sound device's old client too, which must first have been closed.
    next_try_ = Clock::now() + 2 * kScanInterval;
  }

  RtMidi::Api api_;
  std::unique_ptr<JackSentinel> sentinel_;
  std::unique_ptr<RtMidiIn> own_;
  std::map<std::string, std::unique_ptr<RtMidiIn>> links_;
  Clock::time_point next_try_;
  std::vector<unsigned char> message_;
};

MidiPorts::MidiPorts(Names wanted, Sink sink, Warn warn)
    : wanted_(std::move(wanted)), sink_(std::move(sink)), warn_(std::move(warn)) {
  bool any = false;
  for (const RtMidi::Api api : kMidiSystems)
    any = systems_.emplace_back(std::make_unique<System>(api))->attend() || any;
  if (!any) warn_("there is no MIDI yet: no JACK server is running, and ALSA has no sequencer");
  scan();
  thread_ = std::jthread([this](const std::stop_token& stop) { listen(stop); });
}

MidiPorts::~MidiPorts() = default;

Names MidiPorts::sources() {
  Names all;
  for (const RtMidi::Api api : kMidiSystems) {
    if (api == RtMidi::UNIX_JACK ? list_devices("jack").empty() : !has_sequencer()) continue;
    if (const auto client = open_client(api))
      std::ranges::copy(sources_of(*client), std::back_inserter(all));
  }
  return all;
}

Names MidiPorts::connected() const {
  const std::lock_guard lock(mutex_);
  return connected_;
}

bool MidiPorts::missing() const {
  const std::lock_guard lock(mutex_);
  return !absent_.empty();
}

bool MidiPorts::wants(const std::string& source) const {
  return std::ranges::any_of(
      wanted_, [&](const std::string& part) { return part == "all" || mentions(source, part); });
}

void MidiPorts::listen(const std::stop_token& stop) {
  auto next_scan = std::chrono::steady_clock::now() + kScanInterval;
  for (; !stop.stop_requested(); std::this_thread::sleep_for(kMidiInterval)) {
    for (const auto& system : systems_) system->drain(sink_);
    if (std::chrono::steady_clock::now() < next_scan) continue;
    scan();
    next_scan = std::chrono::steady_clock::now() + kScanInterval;
  }
}

void MidiPorts::scan() {
  Names connected;
  for (const auto& system : systems_) {
    // JACK's sources come first, and may be the sequencer's own, bridged.
    const bool bridged = std::ranges::any_of(connected, [](const std::string& source) {
      return source.starts_with("a2j:") || source.starts_with("Midi-Bridge:") ||
             source.starts_with("system:midi_capture");
    });
    Names sources = system->attend() && !bridged ? system->sources() : Names();
    std::erase_if(sources, [this](const std::string& source) { return !wants(source); });
    system->listen_to(sources);
    connected.insert(connected.end(), sources.begin(), sources.end());
  }
  Names absent = wanted_;
  std::erase_if(absent, [&](const std::string& part) {
    return part == "all" || std::ranges::any_of(connected, [&](const std::string& source) {
             return mentions(source, part);
           });
  });
  const std::lock_guard lock(mutex_);
  for (const std::string& part : absent) {
    if (std::ranges::count(absent_, part) == 0)
      warn_(fmt::format("no MIDI source is called '{}'; waiting for it. See 'earfield devices'",
                        part));
  }
  connected_ = std::move(connected);
  absent_ = std::move(absent);
}

}  // namespace earfield
