# Copies DPF's sources into the build, as `dpf`, and amends version 1.6 in a few places. Each must be
# found, so another version stops the build and is not half amended.
set(dpf ${CMAKE_CURRENT_BINARY_DIR}/dpf)
file(COPY ${EARFIELD_DPF}/distrho/ DESTINATION ${dpf} REGEX "DistrhoPlugin(CLAP|LV2|LV2export|VST3)\\.cpp" EXCLUDE)

# dpf_amend(FILE PATTERN NEW ...): each NEW replaces its pattern; "..." in it stands for the match.
function(dpf_amend file)
  file(READ ${EARFIELD_DPF}/distrho/src/${file} text)
  math(EXPR last "${ARGC} - 2")
  foreach(at RANGE 1 ${last} 2)
    math(EXPR next "${at} + 1")
    if(NOT text MATCHES "${ARGV${at}}")
      message(FATAL_ERROR "The plug-ins need DPF 1.6, and this ${file} lacks '${ARGV${at}}'; "
                          "-DEARFIELD_PLUGINS=OFF leaves them out")
    endif()
    string(REPLACE "..." "${CMAKE_MATCH_0}\n" new "${ARGV${next}}")
    string(REPLACE "${CMAKE_MATCH_0}" "${new}" text "${text}")
  endforeach()
  file(WRITE ${dpf}/${file}.new "${text}")
  file(COPY_FILE ${dpf}/${file}.new ${dpf}/src/${file} ONLY_IF_DIFFERENT)
endfunction()

# No worker: DPF asks for one for the sake of an editor, and lv2file 0.95 crashes any plug-in that
# does. And the control `offline`, which the host sets while it bounces.
dpf_amend(DistrhoPluginLV2.cpp "if \\(worker == nullptr\\)" "if (false)")
dpf_amend(DistrhoPluginLV2export.cpp
  "LV2_WORKER__interface," ""
  "LV2_WORKER__schedule," ""
  "bool designated = false;" [[...
    if (plugin.getParameterSymbol(i) == "offline")
      pluginString += "        lv2:designation lv2:freeWheeling ;\n"
                      "        lv2:portProperty <" LV2_PORT_PROPS__notOnGUI "> ;\n";]])

# A saved state survives streams that take or give less than is asked, and a decimal comma.
# Then a bounce; buses of over 11 channels; and a new latency, with a new state or after an edit.
dpf_amend(DistrhoPluginVST3.cpp
  "const_cast<char\\*>\\(buffer\\), size - wrtntotal" "const_cast<char*>(buffer) + wrtntotal, size - wrtntotal"
  "read > 0, read, V3_INTERNAL_ERR\\);" "... buffer[read] = '\\xff';"
  "fvalue = std::atof\\(value.buffer\\(\\)\\);" "{ const ScopedSafeLocale locale; ... }"
  "// TODO process_mode[^\n]*"
  "... earfield::note_offline(fPlugin.getInstancePointer(), setup->process_mode == V3_OFFLINE);"
  "RETURN\\(portCount != 0, 0\\);"
  "... if (portCount > 11) return ~v3_speaker_arrangement{0} >> (64 - portCount);"
  "restart_component\\(fComponentHandler, V3_RESTART_PARAM_VALUES_CHANGED"
  "... | V3_RESTART_LATENCY_CHANGED"
  "fLastKnownLatency = latency;"
  "... fCachedParameterValues[kVst3InternalParameterLatency] = latency;")

# The same for the state. Then a host without clap.latency; reset(); and clap.render, for a bounce.
dpf_amend(DistrhoPluginCLAP.cpp
  "buffer, size - wrtntotal" "buffer + wrtntotal, size - wrtntotal"
  "read >= 0, read, false\\);" "... buffer[read] = '\\xff';"
  "fvalue = std::atof\\(value.buffer\\(\\)\\);" "{ const ScopedSafeLocale locale; ... }"
  "fHostExtensions.latency->changed" "if (fHostExtensions.latency != nullptr) ..."
  "class PluginCLAP : ClapEventQueue\n{\npublic:"
  "... void* instance() const { return fPlugin.getInstancePointer(); }"
  "clap_plugin_reset\\(const clap_plugin_t\\*" "... plugin"
  "clap_plugin_reset\\([^)]*\\)\n{"
  "... earfield::note_reset(static_cast<PluginCLAP*>(plugin->plugin_data)->instance());"
  "clap_plugin_get_extension\\(const[^)]*\\)\n{" [[...
    static const struct {
      bool (*has_hard_realtime_requirement)(const clap_plugin_t*);
      bool (*set)(const clap_plugin_t*, int32_t);
    } render{[](const clap_plugin_t*) { return false; },
             [](const clap_plugin_t* plugin, int32_t mode) {
               earfield::note_offline(static_cast<PluginCLAP*>(plugin->plugin_data)->instance(), mode == 1);
               return true;
             }};
    if (std::strcmp(id, "clap.render") == 0) return &render;]])
