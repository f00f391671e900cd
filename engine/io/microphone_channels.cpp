#include "engine/io/microphone_channels.h"

#include "engine/dsp/extra_channel_finder.h"
#include "engine/graph/channel_labels.h"

namespace earfield {

MicrophoneChannels MicrophoneChannels::find(const std::function<ArrayDescription(int)>& describe,
                                            const Sound& sound, const Warn& warn) {
  const int available = static_cast<int>(sound.labels.size());
  const auto marked = AmbisonicChannels::among(sound.labels);
  MicrophoneChannels found{
      describe(marked ? static_cast<int>(marked->channels.size()) : available)};
  const MicArray array(found.array.microphones);
  if (marked && array.ambisonic() && array[0].directivity->label().pattern == marked->format &&
      array.size() == std::ssize(marked->channels)) {
    found.channels = marked->channels;
    if (array.size() < available)
      warn(fmt::format("{} has head-locked stereo beside its Ambisonics, which is left out",
                       sound.name));
    return found;
  }
  found.channels = found.array.channels_among(available);
  if (marked && !found.channels.empty())
    warn(fmt::format(
        "{} says that it is Ambisonics, for the array '{}', but is taken to be from another",
        sound.name, marked->format));
  if (!found.channels.empty() || available < array.size() || array.ambisonic() || !sound.preview ||
      available > ExtraChannelFinder::kMostChannels)
    return found;
  ExtraChannelFinder finder(available);
  sound.preview([&](ConstRows block) { return finder.add(block); });
  found.channels = finder.microphones(array.size());
  if (found.channels.empty()) return found;
  warn(
      fmt::format("of the {} channels of {}, the microphones are taken to be {}; the others are "
                  "silent, or mixes of those",
                  available, sound.name, listed_channels(found.channels)));
  return found;
}

}  // namespace earfield
