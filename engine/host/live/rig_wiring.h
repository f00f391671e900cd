#pragma once

#include "engine/graph/processor.h"
#include "engine/host/devices/audio_device.h"

namespace earfield {

/// Joins one side of a graph to a device. `channels` are the user's, or empty for the first ones in
/// order. Throws UserError if they do not suit the graph.
Wiring wire(const Processor& processor, DeviceInfo device, std::vector<int> channels);

/// What is worth a warning in a request: a monitor that returns the rig's own output.
std::string feedback_in(const StreamRequest& request);

}  // namespace earfield
