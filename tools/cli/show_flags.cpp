#include "tools/cli/show_flags.h"

namespace earfield {

std::vector<Option> ShowFlags::options() {
  return {{"--cues", &cues, "YAML", "Keeps the cues and the MIDI knobs (GRAPH.cues.yaml)"},
          {"--midi", &midi, "NAME",
           "Listens to this MIDI source, by part of its name, or to all; may be repeated"},
          {"--send-state", &surface, "HOST[:PORT]",
           "Sends the controls, meters and alarms to an OSC control surface (port 9001)"},
          {"--offer", &offers, "K=V",
           "Lets the panel choose this device, input-device, array, hrtf or other param; may be "
           "repeated, and a folder offers its files"},
          {.names = "--takes",
           .target = &takes,
           .help = "What Record writes: all that a render needs, or the output alone (all)",
           .choices = {"all", "output"}}};
}

ShowOptions ShowFlags::parsed(const std::string& graph) const {
  return {cues.empty() ? usual_cue_file(graph) : std::filesystem::path(cues), offers,
          takes == "all"};
}

}  // namespace earfield
