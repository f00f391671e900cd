#include "engine/host/devices/audio_device.h"
#include "tools/cli/console.h"
#include "tools/cli/verb.h"

namespace earfield {
namespace {

class Devices final : public Verb {
 public:
  Usage usage() override {
    return {
        "devices",
        "Lists the sound devices that 'live' can use",
        {{.names = "--api", .target = &api_, .help = "Only this API's", .choices = audio_apis()}},
        {"devices"}};
  }

  void run() override {
    const auto devices = list_devices(api_);
    if (devices.empty())
      return print_note("There are no sound devices. Plug one in, or start JACK or PipeWire.");
    fmt::print("{:6} {:>3} {:>3} {:>6}  {}\n", "api", "in", "out", "rate", "name");
    for (const DeviceInfo& device : devices) {
      Names defaults;
      if (device.default_input && device.inputs > 0) defaults.emplace_back("input");
      if (device.default_output && device.outputs > 0) defaults.emplace_back("output");
      fmt::print("{:6} {:3} {:3} {:6}  {}{}\n", device.api, device.inputs, device.outputs,
                 device.preferred_rate, device.name,
                 defaults.empty() ? "" : "  (default " + listed(defaults) + ")");
    }
  }

 private:
  std::string api_;
};

}  // namespace

std::unique_ptr<Verb> devices_verb() { return std::make_unique<Devices>(); }

}  // namespace earfield
