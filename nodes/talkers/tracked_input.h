#pragma once

#include "engine/graph/setup.h"

namespace earfield {

/// The channels of an input that gives moving directions, in the axes and frames of the first
/// input; refuses any other.
inline const std::vector<Channel>& tracked_channels(const Setup& setup, int input,
                                                    std::string_view port) {
  const Stream& in = setup.in[input];
  if (in.framing != setup.in[0].framing || in.mount != setup.in[0].mount ||
      !std::ranges::all_of(in.channels,
                           [](const Channel& channel) { return channel.track != nullptr; }))
    setup.args.refuse(fmt::format(
        "'{}' must be tracked from the same microphones and window, as by a 'track-talkers'",
        port));
  return in.channels;
}

}  // namespace earfield
