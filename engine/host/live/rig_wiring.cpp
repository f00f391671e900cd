#include "engine/host/live/rig_wiring.h"

#include <numeric>
#include <set>

#include "engine/graph/plan.h"
#include "engine/host/devices/device_choice.h"

namespace earfield {
namespace {

/// "in_3", "out_left" or "out_anna_right".
std::string port_label(const std::string& stem, const Stream& stream, int channel) {
  const bool pair = stream.size() == 2 &&
                    std::ranges::all_of(stream.channels,
                                        [](const Channel& each) {
                                          return each.role == Channel::Role::ear ||
                                                 each.role == Channel::Role::loudspeaker;
                                        }) &&
                    stream.channels[0].index != stream.channels[1].index;
  if (!pair) return fmt::format("{}_{}", stem, channel + 1);
  return stem + (stream.channels[channel].index == 0 ? "_left" : "_right");
}

Names port_labels(const Processor& processor, DeviceSide side) {
  Names labels;
  const auto add = [&](const std::string& stem, const Edge& edge) {
    for (int c = 0; c < edge.stream().size(); ++c)
      labels.push_back(port_label(stem, edge.stream(), c));
  };
  const Plan& plan = processor.plan();
  if (side == DeviceSide::input) {
    add("in", *plan.input);
    return labels;
  }
  for (std::size_t i = 0; i < processor.outputs().size(); ++i)
    add(processor.outputs().size() == 1 ? "out" : "out_" + processor.outputs()[i].name,
        *plan.outputs[i]);
  return labels;
}

}  // namespace

Wiring wire(const Processor& processor, DeviceInfo device, std::vector<int> channels) {
  const DeviceSide side = device.side;
  Names labels = port_labels(processor, side);
  if (channels.empty()) {
    channels.resize(labels.size());
    std::iota(channels.begin(), channels.end(), 0);
  }
  if (channels.size() != labels.size()) {
    fail("--{}s names {}, but the graph has {}", noun_of(side),
         counted(std::ssize(channels), "channel"), labels.size());
  }
  if (side == DeviceSide::output &&
      std::set(channels.begin(), channels.end()).size() < channels.size())
    fail("--outputs names a channel twice");
  return {std::move(device), std::move(channels), std::move(labels)};
}

StreamRequest rewired(StreamRequest request, DeviceSide side, const std::string& name) {
  const bool is_input = side == DeviceSide::input;
  if (!request.connect) fail("with --no-connect, the ports are connected in JACK");
  const DeviceChoice choice =
      find_devices({.api = request.api() == kNoSoundSystem ? "" : request.api(),
                    .output = is_input ? request.output.device.id : name,
                    .input = is_input ? name : "",
                    .needs_input = is_input});
  Wiring& wiring = is_input ? request.input : request.output;
  wiring = {is_input ? *choice.input : choice.output, wiring.channels, wiring.labels};
  wiring.find_again({wiring.device});
  return request;
}

std::string monitor_warning(const StreamRequest& request, const std::string& name) {
  const Wiring& input = request.input;
  if (input.device.monitor_of.empty()) return "";
  if (input.device.monitor_of == request.output.device.id &&
      std::ranges::find_first_of(input.channels, request.output.channels) != input.channels.end())
    return fmt::format("the input '{}' returns this rig's own output, which can feed back",
                       input.device.name);
  if (lower_case(name).find("monitor") != std::string::npos) return "";
  return fmt::format("no microphone has that name, so the input is '{}': what is played there",
                     input.device.name);
}

}  // namespace earfield
