#include "engine/host/devices/audio_device.h"

#include <algorithm>
#include <future>
#include <map>
#include <mutex>
#include <thread>

#include "engine/host/devices/sound_systems.h"

namespace earfield {
namespace {

std::array<SoundSystem, 3> sound_systems() {
  return {jack_system(), pulse_system(), alsa_system()};
}

SoundSystem system_called(const std::string& api) {
  for (const SoundSystem& system : sound_systems()) {
    if (system.name == api) return system;
  }
  fail("unknown sound system '{}'; {}", api, suggestion(api, audio_apis()));
}

std::vector<DeviceInfo> devices_of(const SoundSystem& system, const Names& sought) {
  const std::vector<DeviceInfo> found = system.devices(sought);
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

/// A device that is plugged in again may have a new id, and then its name still tells it.
void find_again(Wiring& wiring, const std::vector<DeviceInfo>& devices) {
  if (wiring.channels.empty()) return;
  for (const auto key : {&DeviceInfo::id, &DeviceInfo::name}) {
    for (const DeviceInfo& device : devices) {
      if (device.side != wiring.device.side || device.*key != wiring.device.*key) continue;
      wiring.device = device;
      return wiring.check();
    }
  }
  throw DeviceAbsent(
      fmt::format("the {} '{}' is not there", noun_of(wiring.device.side), wiring.device.name));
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
        [system = system_called(api), sought] { return devices_of(system, sought); });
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

void Wiring::check() const {
  if (device.channels == 0 || reach() <= device.channels) return;
  const std::string noun = noun_of(device.side);
  fail("the graph needs {} {}, but the device '{}' has {}; see 'earfield devices'", noun, reach(),
       device.name, counted(device.channels, noun));
}

std::unique_ptr<AudioStream> open_stream(StreamRequest request, StreamLink& link) {
  const SoundSystem system = system_called(request.api());
  if (request.connect) {
    const auto devices = devices_of(system, {request.input.device.id, request.output.device.id});
    find_again(request.input, devices);
    find_again(request.output, devices);
  }
  return system.open(request, link);
}

}  // namespace earfield
