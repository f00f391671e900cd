#include "tools/cli/midi_ports.h"

#include <map>

#include <RtMidi.h>
#include <unistd.h>

#include "engine/host/devices/audio_device.h"
#include "tools/cli/console.h"

namespace earfield {
namespace {

constexpr const char* kMidiClient = "earfield-midi";
constexpr unsigned kMessagesQueued = 4096;
constexpr std::chrono::milliseconds kMidiInterval{2};
constexpr std::chrono::seconds kScanInterval{1};
constexpr std::array kMidiSystems{RtMidi::UNIX_JACK, RtMidi::LINUX_ALSA};

/// Null if that system is not running. RtMidi itself would print a complaint each time.
std::unique_ptr<RtMidiIn> open_client(RtMidi::Api api) {
  try {
    if (api == RtMidi::UNIX_JACK ? list_devices("jack").empty()
                                 : access("/dev/snd/seq", R_OK | W_OK) != 0)
      return nullptr;
    auto client = std::make_unique<RtMidiIn>(api, kMidiClient, kMessagesQueued);
    client->setErrorCallback([](RtMidiError::Type, const std::string&, void*) {});
    return client;
  } catch (const RtMidiError&) {
    return nullptr;
  } catch (const DeviceAbsent&) {
    return nullptr;
  }
}

/// By RtMidi's numbers for them.
Names sources_of(RtMidiIn& client) {
  Names names(client.getPortCount());
  for (unsigned i = 0; i < names.size(); ++i) names[i] = client.getPortName(i);
  return names;
}

bool is_named(const std::string& source, const std::string& part) {
  return lower_case(source).find(lower_case(part)) != std::string::npos;
}

}  // namespace

/// An RtMidiIn takes one source, so there is one for each, and one for the port that others find.
struct MidiPorts::System {
  RtMidi::Api api;
  std::unique_ptr<RtMidiIn> own;
  std::map<std::string, std::unique_ptr<RtMidiIn>> links;
};

MidiPorts::MidiPorts(Names wanted, Sink sink, Warn warn)
    : wanted_(std::move(wanted)), sink_(std::move(sink)), warn_(std::move(warn)) {
  for (const RtMidi::Api api : kMidiSystems) systems_.push_back({api});
  scan();
  if (!systems_[0].own && !systems_[1].own)
    warn_("there is no MIDI yet: no JACK server is running, and ALSA has no sequencer");
  thread_ = std::jthread([this](const std::stop_token& stop) { listen(stop); });
}

MidiPorts::~MidiPorts() = default;

Names MidiPorts::sources() {
  Names all;
  for (const RtMidi::Api api : kMidiSystems) {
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
      wanted_, [&](const std::string& part) { return part == "all" || is_named(source, part); });
}

void MidiPorts::listen(const std::stop_token& stop) {
  std::vector<unsigned char> message;
  const auto drain = [&](RtMidiIn& client) {
    for (client.getMessage(&message); !message.empty(); client.getMessage(&message)) sink_(message);
  };
  auto next_scan = std::chrono::steady_clock::now() + kScanInterval;
  for (; !stop.stop_requested(); std::this_thread::sleep_for(kMidiInterval)) {
    for (const System& system : systems_) {
      if (system.own) drain(*system.own);
      for (const auto& [source, link] : system.links) drain(*link);
    }
    if (std::chrono::steady_clock::now() < next_scan) continue;
    if (rejoining_.exchange(false)) systems_[0] = {RtMidi::UNIX_JACK};
    scan();
    next_scan = std::chrono::steady_clock::now() + kScanInterval;
  }
}

void MidiPorts::scan() {
  Names connected;
  for (auto& [api, own, links] : systems_) {
    // JACK's sources come first, and may be the sequencer's own, bridged.
    const bool bridged = std::ranges::any_of(connected, [](const std::string& source) {
      return source.starts_with("a2j:") || source.starts_with("Midi-Bridge:") ||
             source.starts_with("system:midi_capture");
    });
    if (!own && (own = open_client(api))) own->openVirtualPort("in");
    const Names sources = own && !bridged ? sources_of(*own) : Names();
    std::erase_if(links,
                  [&](const auto& link) { return std::ranges::count(sources, link.first) == 0; });
    for (const std::string& source : sources) {
      if (!wants(source)) continue;
      if (!links.contains(source)) {
        auto link = open_client(api);
        const Names now = link ? sources_of(*link) : Names();
        const auto found = std::ranges::find(now, source);
        if (found == now.end()) continue;
        link->openPort(found - now.begin(), "link");
        links[source] = std::move(link);
        print_note(fmt::format("Listening for MIDI from '{}'", source));
      }
      connected.push_back(source);
    }
  }
  Names absent = wanted_;
  std::erase_if(absent, [&](const std::string& part) {
    return part == "all" || std::ranges::any_of(connected, [&](const std::string& source) {
             return is_named(source, part);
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
