#include "engine/host/devices/device_choice.h"

#include <algorithm>

namespace earfield {
namespace {

using Devices = std::vector<DeviceInfo>;

template <class Test>
Devices those_of(Devices devices, const Test& test) {
  std::erase_if(devices, [&](const DeviceInfo& device) { return !test(device); });
  return devices;
}

Devices side_of(const Devices& devices, DeviceSide side) {
  return those_of(devices, [&](const DeviceInfo& device) { return device.side == side; });
}

Devices without_monitors(const Devices& devices) {
  return those_of(devices, [](const DeviceInfo& device) { return device.monitor_of.empty(); });
}

std::optional<DeviceInfo> device_called(const Devices& devices, const std::string& name) {
  for (const DeviceInfo& device : devices) {
    if (name.empty() ? device.is_default : device.name == name || device.id == name) return device;
  }
  const Devices matches =
      those_of(devices, [&](const DeviceInfo& device) { return mentions(device.name, name); });
  if (name.empty() || matches.empty()) return {};
  if (matches.size() > 1)
    fail("'{}' could be {}; give more of the name", name, listed(names_of(matches), "or"));
  return matches[0];
}

[[noreturn]] void miss(const Devices& devices, DeviceSide side, const std::string& name) {
  const std::string noun = noun_of(side);
  if (devices.empty()) {
    throw DeviceAbsent(
        fmt::format("there is no sound {}; plug in a device, or start JACK or PipeWire, and see "
                    "'earfield devices'",
                    noun));
  }
  if (name.empty()) {
    throw DeviceAbsent(fmt::format("there is no default sound {}; name one with --{}device: {}",
                                   noun, side == DeviceSide::input ? "input-" : "",
                                   listed(names_of(devices), "or")));
  }
  throw DeviceAbsent(fmt::format("no sound {} is called '{}'; {}", noun, name,
                                 suggestion(name, names_of(devices))));
}

DeviceInfo choose_input(const Devices& inputs, const DeviceWish& wish, const DeviceInfo& output) {
  const Devices microphones = without_monitors(inputs);
  if (!wish.input.empty()) {
    // An array that plays too has a monitor of its own name, which must not stand in for it.
    const Devices named = those_of(inputs, [&](const DeviceInfo& device) {
      return !(device.on_card || wish.wait) || mentions(wish.input, "monitor");
    });
    for (const Devices& able : {microphones, named}) {
      if (const auto input = device_called(able, wish.input)) return *input;
    }
    miss(inputs, DeviceSide::input, wish.input);
  }
  if (const auto input = device_called(microphones, wish.output)) return *input;
  if (wish.output.empty() || inputs.empty()) miss(inputs, DeviceSide::input, "");
  // With no microphone anywhere, "this device, those inputs" can mean nothing else.
  const auto own = std::ranges::find(inputs, output.id, &DeviceInfo::monitor_of);
  if (wish.picks_inputs && !wish.wait && microphones.empty() && own != inputs.end()) return *own;
  throw DeviceAbsent(
      fmt::format("'{}' has no microphones; name them with --input-device: {}", output.name,
                  listed(names_of(microphones.empty() ? inputs : microphones), "or")));
}

DeviceInfo available(DeviceInfo device) {
  if (device.channels > 0) return device;
  throw DeviceAbsent(fmt::format(
      "{} is in use; close the other program, or if that is a sound server, use its --api",
      device.title()));
}

Names names_in(const DeviceWish& wish) {
  Names names{wish.output.empty() ? "default" : wish.output};
  if (!wish.input.empty()) names.push_back(wish.input);
  return names;
}

DeviceChoice unconnected(int rate, const DeviceWish& wish) {
  DeviceChoice choice{{.api = "jack", .name = "unconnected ports", .rate = rate}, {}};
  if (wish.needs_input) choice.input.emplace(choice.output).side = DeviceSide::input;
  return choice;
}

}  // namespace

bool mentions(const std::string& name, const std::string& part) {
  return lower_case(name).find(lower_case(part)) != std::string::npos;
}

DeviceChoice choose_devices(const Devices& devices, const DeviceWish& wish) {
  const Devices outputs = side_of(devices, DeviceSide::output);
  const auto output = device_called(outputs, wish.output);
  if (!output) miss(outputs, DeviceSide::output, wish.output);
  DeviceChoice choice{available(*output), {}};
  if (wish.needs_input)
    choice.input = available(choose_input(side_of(devices, DeviceSide::input), wish, *output));
  return choice;
}

DeviceChoice find_devices(const DeviceWish& wish) {
  const std::string only = wish.api.empty() && !wish.connect ? "jack" : wish.api;
  // The complaint of the API that came closest: one with the output, or else the first with any.
  std::string complaint;
  std::string api_of_output;
  std::string api_of_input;
  for (const std::string& api : only.empty() ? audio_apis() : Names{only}) {
    const Devices devices = list_devices(api, names_in(wish));
    if (devices.empty()) continue;
    if (api == "jack" && !wish.connect) return unconnected(devices[0].rate, wish);
    try {
      return choose_devices(devices, wish);
    } catch (const DeviceAbsent& absent) {
      const bool has_output =
          device_called(side_of(devices, DeviceSide::output), wish.output).has_value();
      // ALSA's default leads back to the server, which would choose and mix for itself.
      if (wish.output.empty() && wish.input.empty() && (has_output || api == "pulse")) throw;
      if (complaint.empty() || (has_output && api_of_output.empty())) complaint = absent.what();
      if (has_output && api_of_output.empty()) api_of_output = api;
      if (api_of_input.empty() && !wish.input.empty() &&
          device_called(without_monitors(side_of(devices, DeviceSide::input)), wish.input))
        api_of_input = api;
    }
  }
  if (!api_of_input.empty() && !api_of_output.empty() && api_of_input != api_of_output) {
    complaint = fmt::format(
        "the input is on {} and the output on {}, but both must be on one; see 'earfield devices'",
        api_of_input, api_of_output);
  }
  if (complaint.empty() && only == "jack")
    complaint =
        "no JACK server is running; start one, or under PipeWire put 'pw-jack' before the command";
  if (complaint.empty()) miss({}, DeviceSide::output, "");
  throw DeviceAbsent(complaint);
}

}  // namespace earfield
