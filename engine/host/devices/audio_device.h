#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engine/dsp/rows.h"
#include "engine/text/words.h"

namespace earfield {

struct DeviceInfo {
  std::string api;
  std::string name;
  int inputs = 0;
  int outputs = 0;
  std::vector<int> rates;
  int preferred_rate = 0;
  bool default_input = false;
  bool default_output = false;
};

/// "jack", "pulse" and "alsa", in the order in which they are tried.
const Names& audio_apis();

/// The devices of one API, or of all if it is empty.
std::vector<DeviceInfo> list_devices(const std::string& api);

enum class DeviceSide { input, output };

/// The device called `name`, or the only one whose name contains it; the default if it is empty.
/// Throws UserError.
DeviceInfo choose_device(const std::vector<DeviceInfo>& devices, const std::string& name,
                         DeviceSide side);

struct StreamRequest {
  std::string api;
  /// Whole names: indices change when devices come and go.
  std::string input_device;
  std::string output_device;
  /// The first so many channels of each.
  int inputs = 0;
  int outputs = 0;
  int rate = 0;
  /// A wish; a JACK server has its own.
  int period = 0;
  /// Whether JACK ports connect themselves to the device's.
  bool connect = true;
};

/// An open device. This is the only file that knows RtAudio, and which version of it.
class AudioStream {
 public:
  /// Runs on the audio thread. `xrun` says that sound was lost before this period.
  using Callback = std::function<void(ConstRows in, Rows out, bool xrun)>;

  /// Throws UserError.
  AudioStream(const StreamRequest& request, Callback callback);
  ~AudioStream();

  int period() const;
  /// Samples of buffering that the driver admits to.
  int latency() const;
  void start();

  /// Neither a lost ALSA device nor a stopped JACK server raises an error, so this asks whether
  /// callbacks have come since the last call, and for the most part without complaint.
  bool made_progress();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace earfield
