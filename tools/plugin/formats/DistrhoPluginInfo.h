#pragma once

// What DPF asks of a plug-in, in a file of this name. The build gives EARFIELD_INPUTS.
// Hosts store the URI, the CLAP id and the unique id, so none of them may ever change.

#define EARFIELD_QUOTED(text) #text
#define EARFIELD_WITH_NUMBER(text, number) text EARFIELD_QUOTED(number)

#define DISTRHO_PLUGIN_BRAND "Earfield"
#define DISTRHO_PLUGIN_NAME EARFIELD_WITH_NUMBER("Earfield ", EARFIELD_INPUTS)
#define DISTRHO_PLUGIN_URI EARFIELD_WITH_NUMBER("urn:earfield:", EARFIELD_INPUTS)
#define DISTRHO_PLUGIN_CLAP_ID EARFIELD_WITH_NUMBER("earfield.", EARFIELD_INPUTS)
#define DISTRHO_PLUGIN_LV2_STATE_PREFIX "urn:earfield:"

#define DISTRHO_PLUGIN_LV2_CATEGORY "lv2:SpatialPlugin"
#define DISTRHO_PLUGIN_VST3_CATEGORIES "Fx|Spatial"
#define DISTRHO_PLUGIN_CLAP_FEATURES "audio-effect", "surround", "ambisonic"

#define DISTRHO_PLUGIN_NUM_INPUTS EARFIELD_INPUTS
#define DISTRHO_PLUGIN_NUM_OUTPUTS 2
#define DISTRHO_PLUGIN_HAS_UI 0
#define DISTRHO_PLUGIN_IS_RT_SAFE 1
#define DISTRHO_PLUGIN_WANT_LATENCY 1
#define DISTRHO_PLUGIN_WANT_TIMEPOS 1
#define DISTRHO_PLUGIN_WANT_STATE 1
#define DISTRHO_PLUGIN_WANT_FULL_STATE 1

namespace earfield {

// dpf.cmake has DPF call these, with its pointer to the plug-in.

void note_offline(void* plugin, bool offline);
void note_reset(void* plugin);

}  // namespace earfield
