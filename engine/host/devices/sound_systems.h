#pragma once

#include <array>

#include "engine/host/devices/audio_device.h"

namespace earfield {

/// What each API provides; see `list_devices` and `open_stream`. Both may block.
struct SoundSystem {
  const char* name;
  /// With `only`, it may leave out all but the ids that are `sought`.
  std::vector<DeviceInfo> (*devices)(const Names& sought, bool only);
  std::unique_ptr<AudioStream> (*open)(StreamRequest& request, StreamLink& link);
};

SoundSystem jack_system();
SoundSystem pulse_system();
SoundSystem alsa_system();
SoundSystem clock_system();

/// The rates at which a file is played without being resampled first, if the device has them.
constexpr std::array kCommonRates{8000,  11025, 16000, 22050,  24000,  32000, 44100,
                                  48000, 88200, 96000, 176400, 192000, 384000};

}  // namespace earfield
