#include <algorithm>

#include "engine/host/devices/audio_device.h"
#include "tools/cli/console.h"
#include "tools/cli/midi_ports.h"
#include "tools/cli/verb.h"

namespace earfield {
namespace {

/// The sides of a device that have one name and one rate.
struct DeviceRow {
  DeviceInfo first;
  int inputs = 0;
  int outputs = 0;
  Names defaults;
  bool busy = false;
};

void add_side(const DeviceInfo& side, std::vector<DeviceRow>& rows) {
  auto row = std::ranges::find_if(rows, [&](const DeviceRow& other) {
    return other.first.api == side.api && other.first.name == side.name &&
           other.first.rate == side.rate;
  });
  if (row == rows.end()) row = rows.insert(row, {side});
  (side.side == DeviceSide::input ? row->inputs : row->outputs) = side.channels;
  if (side.is_default) row->defaults.push_back(noun_of(side.side));
  row->busy |= side.channels == 0;
}

class Devices final : public Verb {
 public:
  Usage usage() override {
    return {
        "devices",
        "Lists the sound devices and MIDI sources that 'live' can use",
        {{.names = "--api", .target = &api_, .help = "Only this API's", .choices = audio_apis()}},
        {"devices"}};
  }

  void run() override {
    std::vector<DeviceRow> rows;
    bool answered = true;
    for (const std::string& api : api_.empty() ? audio_apis() : Names{api_}) {
      try {
        for (const DeviceInfo& side : list_devices(api)) add_side(side, rows);
      } catch (const DeviceAbsent& absent) {
        if (!api_.empty()) throw;
        print_warning(absent.what());
        answered = false;
      }
    }
    if (rows.empty() && !answered) fail("no device could be listed");
    if (rows.empty())
      return print_note("There are no sound devices. Plug one in, or start JACK or PipeWire.");
    fmt::print("{:6} {:>3} {:>3} {:>6}  {}\n", "api", "in", "out", "rate", "name");
    for (const DeviceRow& row : rows) {
      fmt::print("{:6} {:3} {:3} {:6}  {}{}{}\n", row.first.api, row.inputs, row.outputs,
                 row.first.rate, row.first.name,
                 row.defaults.empty() ? "" : "  (default " + listed(row.defaults) + ")",
                 row.busy ? "  (in use)" : "");
    }
    for (const std::string& source : api_.empty() && answered ? MidiPorts::sources() : Names())
      fmt::print("{:21}  {}\n", "midi", source);
  }

 private:
  std::string api_;
};

}  // namespace

std::unique_ptr<Verb> devices_verb() { return std::make_unique<Devices>(); }

}  // namespace earfield
