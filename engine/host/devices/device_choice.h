#pragma once

#include <optional>

#include "engine/host/devices/audio_device.h"

namespace earfield {

/// The devices as a user gives them: a name, an id, or a part of a name that no other has. An empty
/// one stands for the default.
struct DeviceWish {
  std::string api;
  std::string output;
  /// If it is empty, `output` names both sides.
  std::string input;
  bool needs_input = true;
  /// Whether the user has said which of the input's channels to take.
  bool picks_inputs = false;
  /// If not, and no other API is named, a JACK server will do, whatever devices it has.
  bool connect = true;
  /// Whether a device that is not there yet will be waited for.
  bool wait = false;
};

struct DeviceChoice {
  DeviceInfo output;
  std::optional<DeviceInfo> input;
};

/// Among the devices of one API. A monitor is never a default, and gives way to a microphone of a
/// like name. Throws DeviceAbsent if nothing fits, and UserError if several do.
DeviceChoice choose_devices(const std::vector<DeviceInfo>& devices, const DeviceWish& wish);

/// The same on this machine, in the first API that has both.
DeviceChoice find_devices(const DeviceWish& wish);

/// Whether `part` is in a device's name, in either case.
bool mentions(const std::string& name, const std::string& part);

}  // namespace earfield
