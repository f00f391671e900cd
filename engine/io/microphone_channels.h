#pragma once

#include <functional>

#include "engine/graph/setup.h"
#include "engine/io/array_file.h"

namespace earfield {

/// An array, and the channels of a sound that its microphones are on.
struct MicrophoneChannels {
  /// What is known of the sound.
  struct Sound {
    /// For messages.
    std::string name;
    /// One for each channel, though it may be empty.
    Names labels;
    /// Gives its samples from the start; unset if they cannot be read ahead, or are not to be
    /// judged.
    std::function<void(const FrameSink&)> preview;
  };

  ArrayDescription array;
  /// From 0; none if they cannot be told.
  std::vector<int> channels;

  /// Takes them from the sound's labels, the array's file, their number, or else the sound itself.
  /// `describe` gives the array for a number of channels.
  static MicrophoneChannels find(const std::function<ArrayDescription(int)>& describe,
                                 const Sound& sound, const Warn& warn);
};

}  // namespace earfield
