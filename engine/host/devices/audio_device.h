#pragma once

#include <chrono>
#include <memory>
#include <string>
#include <vector>

#include "engine/text/user_error.h"
#include "engine/text/words.h"

namespace earfield {

class StreamLink;

enum class DeviceSide { input, output };

inline std::string noun_of(DeviceSide side) {
  return side == DeviceSide::input ? "input" : "output";
}

/// One side of a device.
struct DeviceInfo {
  std::string api;
  DeviceSide side = DeviceSide::output;
  /// For people. No other device of that API and side has it.
  std::string name;
  /// The sound system's own name for it.
  std::string id;
  /// What stays the same when it is plugged in again, and is shared with others of its kind.
  std::string model;
  /// 0 if another program holds it, so that it cannot be asked.
  int channels = 0;
  int rate = 0;
  /// Those that it can also be opened at.
  std::vector<int> rates;
  bool is_default = false;
  /// If it is a monitor, the id of the output whose sound it returns.
  std::string monitor_of;
  /// Whether it is known to be part of a sound card.
  bool on_card = false;
  /// In JACK, the port of each channel.
  Names ports;

  /// "the input 'UMA-8'"
  std::string title() const { return fmt::format("the {} '{}'", noun_of(side), name); }
  std::string absence() const { return title() + " is not there"; }
};

/// A device or its server is not there, is taken or does not answer. It may be there later.
class DeviceAbsent : public UserError {
 public:
  using UserError::UserError;
};

/// The longest wait for a sound system's answer.
constexpr std::chrono::seconds kDeviceTimeLimit{5};

/// "jack", "pulse" and "alsa", in the order in which they are tried.
const Names& audio_apis();
/// One more, which is never tried unasked: it has no input, and its output goes nowhere.
constexpr const char* kNoSoundSystem = "none";

/// Frames in a period, unless the user says. A desktop's server is not made for very short ones.
inline int usual_period(const std::string& api) {
  return api == "pulse" || api == kNoSoundSystem ? 256 : 128;
}

/// The devices of one API; none if its server is not running. If ALSA can open all that are
/// `sought`, listed or not, it gives those alone. Throws DeviceAbsent after the time limit.
std::vector<DeviceInfo> list_devices(const std::string& api, const Names& sought = {});

/// How the graph's inputs, or its outputs, meet a device.
struct Wiring {
  DeviceInfo device;
  /// The device's channel, from 0, for each of the graph's. Empty if that side is not used.
  std::vector<int> channels;
  /// What a JACK port calls each.
  Names labels;
  /// Ids that are known to be other devices of its model, and whether it has been missed since it
  /// was last found.
  Names strangers;
  bool missed = false;

  int count() const { return static_cast<int>(channels.size()); }
  /// How many of the device's channels it takes to reach them all.
  int reach() const;
  /// Finds the device among those that are there now. If it has been away it may have a new id.
  /// Throws UserError if it has too few channels.
  bool find_again(const std::vector<DeviceInfo>& devices);
};

struct StreamRequest {
  Wiring input;
  Wiring output;
  /// Of the output, and of the callback. The input is resampled to it.
  int rate = 0;
  /// A wish; a JACK server has its own.
  int period = 0;
  /// Whether JACK ports connect themselves. If not, the devices and their channels mean nothing.
  bool connect = true;

  const std::string& api() const { return output.device.api; }
};

/// Open devices that are calling a StreamLink. Opening, asking and closing may each block for as
/// long as a server does, and belong to one thread.
class AudioStream {
 public:
  virtual ~AudioStream() = default;

  /// The samples that sound takes from the input's converter to the output's, less the callback's.
  virtual int latency() = 0;
  /// Several times a second. Returns what is missing, if the stream can wait for that, and throws
  /// DeviceAbsent if it must be opened again.
  virtual std::string tend() = 0;
};

/// Finds the request's devices again, never others, and starts them. The stream goes on using
/// both arguments. Throws UserError.
std::unique_ptr<AudioStream> open_stream(StreamRequest& request, StreamLink& link);

}  // namespace earfield
