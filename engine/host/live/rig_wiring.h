#pragma once

#include "engine/graph/processor.h"
#include "engine/host/devices/audio_device.h"

namespace earfield {

/// Joins one side of a graph to a device. `channels` are the user's, or empty for the first ones in
/// order. Throws UserError if they do not suit the graph.
Wiring wire(const Processor& processor, DeviceInfo device, std::vector<int> channels);

/// Empty, unless the input is a monitor that returns the rig's own output, or that the user, who
/// called it `name`, may have taken for a microphone.
std::string monitor_warning(const StreamRequest& request, const std::string& name);

/// The request with one side on the device of that name, in the same sound system. Throws UserError
/// if that is not there, or has too few channels.
StreamRequest rewired(StreamRequest request, DeviceSide side, const std::string& name);

}  // namespace earfield
