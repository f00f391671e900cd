#include "engine/host/devices/audio_device.h"

#include <algorithm>
#include <future>
#include <map>
#include <mutex>
#include <thread>

#include "engine/host/devices/jack_client.h"
#include "engine/host/devices/sound_systems.h"

namespace earfield {
namespace {

std::array<SoundSystem, 3> sound_systems() {
  return {jack_system(), pulse_system(), alsa_system()};
}

SoundSystem system_called(const std::string& api) {
  if (api == kNoSoundSystem) return clock_system();
  for (const SoundSystem& system : sound_systems()) {
    if (system.name == api) return system;
  }
  fail("unknown sound system '{}'; {}", api, suggestion(api, audio_apis()));
}

std::vector<DeviceInfo> devices_of(const SoundSystem& system, const Names& sought, bool only) {
  quieten_jack();
  const std::vector<DeviceInfo> found = system.devices(sought, only);
  std::vector<DeviceInfo> devices = found;
  for (DeviceInfo& device : devices) {
    device.api = system.name;
    const auto is_twin = [&](const DeviceInfo& other) {
      return other.side == device.side && other.name == device.name;
    };
    if (std::ranges::count_if(found, is_twin) > 1) device.name += " (" + device.id + ")";
  }
  return devices;
}

}  // namespace

const Names& audio_apis() {
  static const Names apis = names_of(sound_systems());
  return apis;
}

std::vector<DeviceInfo> list_devices(const std::string& api, const Names& sought) {
  // A call into a frozen server cannot be cancelled. It is left to its thread, and the next caller
  // waits for the same answer, so that such threads do not pile up.
  static std::mutex mutex;
  static std::map<std::string, std::future<std::vector<DeviceInfo>>> answers;
  const std::lock_guard lock(mutex);
  auto& answer = answers[api];
  if (!answer.valid()) {
    std::packaged_task question(
        [system = system_called(api), sought] { return devices_of(system, sought, false); });
    answer = question.get_future();
    std::thread(std::move(question)).detach();
  }
  if (answer.wait_for(kDeviceTimeLimit) == std::future_status::timeout) {
    throw DeviceAbsent(
        fmt::format("{} did not answer in {} s; restart its server, or choose another --api", api,
                    kDeviceTimeLimit.count()));
  }
  return answer.get();
}

int Wiring::reach() const { return channels.empty() ? 0 : std::ranges::max(channels) + 1; }

bool Wiring::find_again(const std::vector<DeviceInfo>& devices) {
  const DeviceInfo* found = nullptr;
  std::vector<const DeviceInfo*> alike;
  for (const DeviceInfo& other : devices) {
    if (other.side != device.side) continue;
    if (other.id == device.id) {
      found = &other;
    } else if (!device.model.empty() && other.model == device.model) {
      alike.push_back(&other);
    }
  }
  // One of its model that is there beside it, or as it leaves, is another device.
  const bool can_tell = found != nullptr || !missed;
  if (found != nullptr) strangers.clear();
  for (const DeviceInfo* other : alike) {
    if (can_tell) {
      strangers.push_back(other->id);
    } else if (found == nullptr && std::ranges::count(strangers, other->id) == 0) {
      found = other;
    }
  }
  missed = found == nullptr;
  if (missed) return false;
  if (found->channels != 0 && reach() > found->channels) {
    const std::string noun = noun_of(device.side);
    fail("the graph needs {} {}, but the device '{}' has {}; {}", noun, reach(), device.name,
         counted(found->channels, noun),
         device.api == "pulse" && found->channels == 32
             ? "--api pulse shows no more, so try 'pw-jack earfield live --api jack'"
             : "see 'earfield devices'");
  }
  device.id = found->id;
  device.channels = found->channels;
  device.rate = found->rate;
  device.rates = found->rates;
  device.ports = found->ports;
  return true;
}

std::unique_ptr<AudioStream> open_stream(StreamRequest& request, StreamLink& link) {
  const SoundSystem system = system_called(request.api());
  if (request.connect) {
    const auto devices =
        devices_of(system, {request.input.device.id, request.output.device.id}, true);
    const bool has_input = request.input.count() == 0 || request.input.find_again(devices);
    if (!request.output.find_again(devices) || !has_input)
      throw DeviceAbsent((has_input ? request.output : request.input).device.absence());
  }
  return system.open(request, link);
}

}  // namespace earfield
